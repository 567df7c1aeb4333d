package amf

import (
	"context"
	"testing"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/ngap/n2/sctptest"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/amf"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
)

const overSCTP = `
plmn: {mcc: "001", mnc: "01"}
ngap: {listen: ["sctp://127.0.0.1,127.0.0.5:0", "sctp://[::1]:0"], tacs: [1], slices: [1], timers: {retransmission: 1m}}
grpc: {listen: "127.0.0.1:0"}
sbi: {listen: "127.0.0.1:0", timeout: 30s}
metrics: {listen: "127.0.0.1:0"}
ausfs: [{id: ausf, url: "http://127.0.0.1:1"}]
udms: [{id: udm, url: "http://127.0.0.1:2"}]
smfs: [{id: smf, url: "http://127.0.0.1:3"}]
smsfs: [{id: smsf, url: "http://127.0.0.1:4"}]
`

// The AMF runs in the test's process, since a guest has no other program.
func TestOverKernelSCTP(t *testing.T) {
	t.Parallel()
	if !sctptest.Here(t) {
		return
	}
	w := &world{TB: t, ctx: labtest.Context(t)}
	w.config = get(routerconfig.Parse("sctp.yaml", []byte(overSCTP)))(w)
	w.Core = get(lab.StartCoreAnywhere(w.config, lab.Options{OnSBI: w.record}))(w)
	defer w.Close()
	whole := get(amf.Start(w.ctx, w.config, service.Options{}))(w)
	defer func() { w.must(whole.Shutdown(context.Background())) }()
	for _, server := range w.All {
		w.must(server.SetRouters(whole.SBIURL()))
	}
	w.client = get(client.Dial(whole.GRPCAddr()))(w)
	defer w.client.Close()

	ipv4, ipv6 := &program{n2: whole.N2Addresses()[0]}, &program{n2: whole.N2Addresses()[1]}
	w.gnb = w.connect(ipv4, 1)
	ue := w.withSession()
	w.gnb.Close()
	w.isIdle(ue)
	w.campAt(ipv6, ue)
	w.isPaged(ue)
}
