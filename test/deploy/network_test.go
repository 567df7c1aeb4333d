package deploy

import (
	"fmt"
	"strings"
	"testing"
)

func TestNFsAreToldTheSBIsFixedAddress(t *testing.T) {
	for service, want := range map[string]string{
		`{}`:                            "http://amf-router.core.svc:7777",
		`{sbi: {clusterIP: 10.96.0.7}}`: "http://10.96.0.7:7777",
		`{sbi: {clusterIP: 10.96.0.7, externalIPs: ["2001:db8::7"]}}`:              "http://[2001:db8::7]:7777",
		`{ports: {sbi: 80}, sbi: {type: LoadBalancer, loadBalancerIP: 192.0.2.7}}`: "http://192.0.2.7:80",
	} {
		if got := configuration(t, render(t, valuesFile(t, "service: "+service))).SBI.Advertise; got != want {
			t.Errorf("%s: %s, want %s", service, got, want)
		}
	}
}

func TestHostNetwork(t *testing.T) {
	const values = "--set=hostNetwork=true,ngap.enabled=true,lab.enabled=true"
	text := run(t, helmTemplate(t, values))
	contains(t, text, "hostNetwork: true", "dnsPolicy: ClusterFirstWithHostNet", "maxSurge: 0")
	if strings.Contains(text, "kind: NetworkPolicy") {
		t.Error("a policy keeps the router from its Redis")
	}

	t.Setenv("HOST_IP", "192.0.2.1")
	objects := render(t, values)
	contains(t, fmt.Sprint(configuration(t, objects).NGAP.Listen), "sctp://192.0.2.1:38412")
	for _, reader := range []string{routerPods, labPods} {
		contains(t, fmt.Sprint(objects.get(t, reader).pod().Containers[0].Env), "HOST_IP")
	}
	contains(t, fmt.Sprint(configuration(t, render(t, values, "--set=ngap.address=192.0.2.2")).NGAP.Listen), "sctp://192.0.2.2:38412")
}
