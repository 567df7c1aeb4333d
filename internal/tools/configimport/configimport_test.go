package configimport_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/configimport"
)

func sample(t testing.TB, name string) string {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestImport(t *testing.T) {
	for name, want := range map[string]struct{ identity, areas, security, sbi, notCarried string }{
		"open5gs.yaml": {
			"001-01 0affc4 east-1 [999-070] Lab: east/5",
			"[sctp://10.0.0.5,[fd00::5]:38412 sctp://10.1.0.5:38413] [1 10 20 21 22] [1 2-000010]",
			"[NIA2 NIA1] [NEA0 NEA2] 1h30m0s 4s 6s voice=true emergency=false",
			"0.0.0.0:7777 http://amf.lab:7777 nrf= scp=http://scp.lab:7777 metrics=10.0.0.5:9090 dnn= debug",
			"1 logger.file, 5 amf.sbi.server[0].dev, 21 amf.guami[1].plmn_id, 22 amf.guami[1].amf_id, 35 amf.access_control, " +
				"38 amf.security.integrity_order[1], 43 amf.colour",
		},
		"open5gs-2.5.yaml": {
			"901-70 020040 amf-router [] /",
			"[sctp://10.0.0.5:38412] [7] [1]",
			"[] [] 1m0s 4s 6s voice=true emergency=false",
			"0.0.0.0:7777 http://127.0.0.1:7777 nrf=http://10.0.0.10:7777 scp= metrics=127.0.0.1:9464 dnn= info",
			"5 amf.sbi[0], 16 nrf.sbi[0].addr[1]",
		},
		"free5gc.yaml": {
			"208-093 020040 west [] /",
			"[sctp://10.0.0.18,10.1.0.18:38412] [16 483] [1-010203 3]",
			"[NIA2] [NEA2 NEA0] 1h0m0s 5s 3s voice=false emergency=true",
			"0.0.0.0:8443 https://amf.lab:8443 nrf=https://nrf.lab:8000 scp= metrics=127.0.0.1:9464 dnn=internet warn",
			"10 configuration.sbi.tls.key, 11 configuration.serviceNameList[1], 20 configuration.supportDnnList[1], 21 configuration.nrfUri, " +
				"24 configuration.nasIE.networkFeatureSupport5GS.iwkN26, 26 configuration.t3513.maxRetryTimes, 27 configuration.t3550.expireTime",
		},
	} {
		result, err := configimport.Import(name, []byte(sample(t, name)))
		testenv.Must(t, err)
		c, err := routerconfig.Parse("out.yaml", []byte(result.Config))
		testenv.Must(t, err)
		var keys []string
		for _, p := range result.NotCarried {
			keys = append(keys, fmt.Sprint(p.Line, " ", p.Key))
		}
		n := c.NGAP
		for _, pair := range [][2]string{
			{fmt.Sprintf("%v %s %s %v %s/%s", c.AMF.PLMN, c.AMF.ID, n.AMFName, n.FurtherPLMNs, n.NetworkName, n.ShortNetworkName), want.identity},
			{fmt.Sprintf("%v %d %v", n.Listen, n.TACs, n.Slices), want.areas},
			{fmt.Sprintf("%v %v %v %v %v voice=%t emergency=%t", n.Integrity, n.Ciphering, n.Timers.T3512, n.Timers.T3513, n.Timers.Retransmission, n.IMSVoice, n.EmergencyServices), want.security},
			{fmt.Sprintf("%s %s nrf=%s scp=%s metrics=%s dnn=%s %s", c.SBI.Listen, c.SBI.Advertise, c.NRF.URL, c.SBI.SCP.URL, c.Metrics.Listen, c.Policy.DefaultDNN, c.Log.Level), want.sbi},
			{strings.Join(keys, ", "), want.notCarried},
		} {
			if pair[0] != pair[1] {
				t.Errorf("%s:\n got %s\nwant %s", name, pair[0], pair[1])
			}
		}
		if !c.SBI.ReplaceInPlace || !c.Discovers() {
			t.Errorf("%s: the result cannot work with that core:\n%s", name, result.Config)
		}
	}
}

func TestErrorsCiteTheSource(t *testing.T) {
	open5GS, free5GC := sample(t, "open5gs.yaml"), sample(t, "free5gc.yaml")
	for text, want := range map[string]string{
		"smf: {}":                                           "neither Open5GS's",
		"plmn: {}\namf: {id: 1}":                            "of amf-router already",
		"amf: {sbi: {server: 1}}":                           "amf.yaml:1: amf.guami: the key is required",
		"amf: &a {<<: [*a, *a]}":                            "aliases",
		strings.Replace(open5GS, "20-22", "22-20", 1):       "amf.yaml:25: amf.tai[0].tac[2]: ",
		strings.Replace(open5GS, "20-22", "1-16000000", 1):  "more than 4096 tracking areas",
		strings.Replace(open5GS, "1023", "1024", 1):         "amf.yaml:20: amf.id.set: ",
		strings.Replace(open5GS, "mnc: 01}", "mnc: 1}", 1):  "amf.yaml:19: plmn.mnc: ",
		strings.Replace(open5GS, "NEA2", "NEA9", 1):         "amf.yaml:39: ",
		strings.Replace(free5GC, "0001e3", "00zz01", 1):     "amf.yaml:16: configuration.supportTaiList[1].tac: ",
		strings.Replace(free5GC, "nrfUri", "nrfUrl", 1):     "configuration.nrfUri: the key is required",
		strings.Replace(free5GC, "sd: 010203", "sd: []", 1): "want a single value",
	} {
		if _, err := configimport.Import("amf.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzImport(f *testing.F) {
	for _, name := range []string{"open5gs.yaml", "open5gs-2.5.yaml", "free5gc.yaml"} {
		f.Add(sample(f, name))
	}
	f.Fuzz(func(t *testing.T, text string) {
		result, err := configimport.Import("amf.yaml", []byte(text))
		if err != nil || strings.Contains(text, "$") { // a variable is for the environment of the service
			return
		}
		if _, err := routerconfig.Parse("out.yaml", []byte(result.Config)); err != nil {
			t.Errorf("%v in\n%s", err, result.Config)
		}
	})
}
