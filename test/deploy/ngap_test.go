package deploy

import (
	"fmt"
	"testing"
)

func TestTheNodeIsOffByDefault(t *testing.T) {
	// The second is what an upgrade with --reuse-values sees.
	for _, values := range []string{`{}`, `{ngap: null, networkPolicy: {ngapFrom: null}}`} {
		objects := render(t, valuesFile(t, values))
		if objects["Service/amf-router-ngap"] != nil || configuration(t, objects).NGAP != nil {
			t.Errorf("%s: the release has a node", values)
		}
	}
}

func TestGNBsReachTheNodeOverSCTP(t *testing.T) {
	objects := render(t, valuesFile(t, `{ngap: {enabled: true}, config: {ngap: {tacs: [7], network_name: Lab}}}`))
	ngap, port := configuration(t, objects).NGAP, objects.get(t, "Service/amf-router-ngap").Spec.Ports[0]
	target := portNamed(t, &objects.get(t, "Deployment/amf-router").pod().Containers[0], port.TargetPort)
	got := fmt.Sprint(port.Protocol, " ", port.Port, " ", target, ngap.Listen, ngap.TACs, ngap.Slices, ngap.NetworkName)
	if want := "SCTP 38412 38412 [sctp://0.0.0.0:38412] [7] [1]Lab"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	contains(t, fmt.Sprint(objects.get(t, "NetworkPolicy/amf-router").Spec.Ingress), "map[port:ngap protocol:SCTP]")
	if ngap.StorageKey.IsZero() || objects.get(t, "Secret/amf-router-ngap").Data["storage-key"] == "" {
		t.Error("the UEs' keys are not sealed")
	}
}
