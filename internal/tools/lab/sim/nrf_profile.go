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

// services has the NFs that an NRF lists, and the roots of their APIs.
var services = map[nf.Type][]string{
	nf.SMF: {model.NsmfPDUSession}, nf.SMSF: {model.NsmsfSMS}, nf.UDM: {model.NudmSDM, model.NudmUECM},
	nf.PCF: {model.NpcfAMPolicyControl}, nf.AUSF: {model.NausfAuth},
}

// profileOf returns an NF's profile, in the dialect of its network.
func profileOf(s *Server) object {
	origin, _ := sbi.Origin(s.URL()) // the NF listens there
	at, _ := url.Parse(origin)
	port, _ := strconv.Atoi(at.Port())
	point := object{"port": port}
	var offered []object
	for _, api := range services[s.nfType] {
		name, version, _ := strings.Cut(api[1:], "/")
		service := object{
			"serviceInstanceId": name, "serviceName": name, "nfServiceStatus": "REGISTERED", "scheme": at.Scheme,
			"versions": []object{{"apiVersionInUri": version, "apiFullVersion": version[1:] + ".0.0"}}, "ipEndPoints": []object{point},
		}
		if offered = append(offered, service); s.prefix != "" {
			service["apiPrefix"] = s.prefix
		}
	}
	p := object{"nfInstanceId": s.InstanceID(), "nfType": s.nfType, "nfStatus": "REGISTERED", "nfServices": offered}
	switch host := at.Hostname(); {
	case strings.Contains(host, ":"):
		p["ipv6Addresses"], point["ipv6Address"] = []string{host}, host
	case strings.Trim(host, "0123456789.") == "":
		p["ipv4Addresses"], point["ipv4Address"] = []string{host}, host
	default:
		p["fqdn"] = host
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
