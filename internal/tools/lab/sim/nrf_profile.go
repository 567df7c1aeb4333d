package sim

import (
	"net/url"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// services has the NFs that an NRF lists.
var services = map[nf.Type]string{
	nf.SMF: "nsmf-pdusession", nf.SMSF: "nsmsf-sms", nf.UDM: "nudm-sdm", nf.PCF: "npcf-am-policy-control", nf.AUSF: "nausf-auth",
}

// profileOf returns an NF's profile, in the dialect of its network.
func profileOf(s *Server) object {
	origin, _ := sbi.Origin(s.URL()) // the NF listens there
	at, _ := url.Parse(origin)
	port, _ := strconv.Atoi(at.Port())
	point, name := object{"port": port}, services[s.nfType]
	service := object{
		"serviceInstanceId": name, "serviceName": name, "nfServiceStatus": "REGISTERED", "scheme": at.Scheme,
		"versions": []object{{"apiVersionInUri": "v1", "apiFullVersion": "1.0.0"}}, "ipEndPoints": []object{point},
	}
	p := object{"nfInstanceId": s.InstanceID(), "nfType": s.nfType, "nfStatus": "REGISTERED", "nfServices": []object{service}}
	switch host := at.Hostname(); {
	case strings.Contains(host, ":"):
		p["ipv6Addresses"], point["ipv6Address"] = []string{host}, host
	case strings.Trim(host, "0123456789.") == "":
		p["ipv4Addresses"], point["ipv4Address"] = []string{host}, host
	default:
		p["fqdn"] = host
	}
	if s.prefix != "" {
		service["apiPrefix"] = s.prefix
	}
	if len(s.options.Slices) > 0 {
		p["smfInfo"] = object{"sNssaiSmfInfoList": smfInfoList(s.options.Slices)}
	}
	if change := s.dialect().profile; change != nil {
		change(p, s)
	}
	return p
}

func smfInfoList(served []nf.SliceCoverage) (list []object) {
	for _, slice := range served {
		var dnns []object
		for _, dnn := range slice.DNNs {
			dnns = append(dnns, object{"dnn": dnn})
		}
		if dnns == nil {
			dnns = []object{{"dnn": nas.WildcardDNN}}
		}
		list = append(list, object{"sNssai": model.NewSnssai(slice.SNSSAI), "dnnSmfInfoList": dnns})
	}
	return list
}
