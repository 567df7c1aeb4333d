package deploy

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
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

// attachUE has one gNB refused, and a UE get a session through another.
func (l *loopback) attachUE() {
	t := l.t
	ctx, cancel := context.WithTimeout(t.Context(), testenv.Timeout)
	defer cancel()
	settings := ngran.GNBConfig{ID: 1, TAI: nas.TAI{PLMN: nas.PLMN{MCC: "001", MNC: "01"}, TAC: 9}, Slices: []nas.SNSSAI{nas.NewSNSSAI(1, nas.NoSD)}}
	if _, err := ngran.Connect(ctx, l.n2, settings); err == nil {
		t.Fatal("a gNB of another tracking area is accepted")
	}
	settings.ID, settings.TAI.TAC = 2, 1
	gnb, err := ngran.Connect(ctx, l.n2, settings)
	testenv.Must(t, err)
	t.Cleanup(gnb.Close)
	ue := gnb.NewUE(ngran.UEConfig{SUPI: "imsi-001019999999999", USIM: security.NewMilenage(lab.SampleCredentials.K, lab.SampleCredentials.OPc)})
	testenv.Must(t, ue.Register(ctx, nas.InitialRegistration))
	testenv.Must(t, ue.Establish(ctx, ngran.SessionRequest{}))
}

func testWholeAMF(t *testing.T, binary string) {
	k := newKubelet(t, binary, render(t, longTimeouts, "--set=ngap.enabled=true,lab.enabled=true,lab.ues=0"))
	k.run(redisPods)
	router := k.run(routerPods)
	k.run(labPods).await(t, process.Listens(k.move("127.0.0.1:8010")))
	k.attachUE()
	router.await(t, func() bool {
		findings, _ := router.exec("amf-router", "doctor", "--config", configPath).Output()
		return strings.Contains(string(findings), "was refused") && strings.Contains(string(findings), "is connected")
	})
}
