package doctor

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap/n2"
)

// checkNode needs no ngap section for the gNBs, since any node may report them.
func (e *checker) checkNode() {
	if ngap := e.Config.NGAP; ngap != nil {
		for _, address := range ngap.Listen {
			e.add(e.n2Finding(address))
		}
		e.checkStorageKey(ngap.StorageKey)
		if e.live.listedGNBs && len(e.live.gnbs) == 0 {
			e.add(Finding{Check: CheckGNB}.with(Warning, "none has tried NG Setup",
				"give the gNB an address of ngap.listen as its AMF, and let SCTP through every firewall between"))
		}
	}
	for _, gnb := range e.live.gnbs {
		e.add(gnbFinding(gnb))
	}
}

// n2Finding neither takes the address, which the node may need, nor connects to it.
func (e *checker) n2Finding(address string) Finding {
	about := Finding{Check: CheckN2, Subject: address}
	addr, err := n2.ParseAddr(address)
	if err != nil {
		return about.with(Failed, err.Error(), "correct ngap.listen")
	}
	if addr.Path != "" {
		return about.ok("is a packet socket, for a gNB on this host")
	}
	probe, err := n2.Listen("sctp://127.0.0.1:0")
	switch {
	case errors.Is(err, n2.ErrNoSCTP) && e.running:
		return about.with(Warning, "this host's kernel has no SCTP", "if the node is to run here, run `modprobe sctp` on the host")
	case err != nil:
		detail, fix, _ := strings.Cut(n2.ErrNoSCTP.Error(), ": ")
		if !errors.Is(err, n2.ErrNoSCTP) {
			detail, fix = err.Error(), "allow this process to open SCTP sockets"
		}
		return about.with(Failed, detail, fix)
	}
	_ = probe.Close()
	return about.ok("this host's kernel has SCTP")
}

func (e *checker) checkStorageKey(secret config.Secret) {
	about := Finding{Check: CheckConfig, Subject: "ngap.storage_key"}
	switch key, err := secret.Reveal(); {
	case err != nil:
		e.add(about.with(Failed, err.Error(), "correct ngap.storage_key_file, or the file that it names"))
	case key != "" && len(key) < config.MinStorageKey:
		e.add(about.with(Failed, "is too short", fmt.Sprintf("give it %d or more characters", config.MinStorageKey)))
	case key == "" && e.Config.Redis.Configured():
		e.add(about.with(Warning, "is not set, so whoever reads Redis has the UEs' keys", "give all nodes the same ngap.storage_key_file"))
	}
}

func gnbFinding(gnb *pb.GNB) Finding {
	about := Finding{Check: CheckGNB, Subject: strings.TrimSpace(gnb.GetName() + " at " + gnb.GetAddress())}
	if gnb.GetState() == pb.GNBState_GNB_STATE_REFUSED {
		return about.with(Failed, "was refused: "+gnb.GetReason(), cmp.Or(strings.Join(gnb.GetHints(), " "), "see 'amf-router gnb list'"))
	}
	return about.ok("is connected to node " + gnb.GetNode())
}

// checkServedSlices finds a subscriber whom the node cannot give an allowed NSSAI.
func (e *checker) checkServedSlices(about Finding, subscription *nf.Subscription) {
	ngap := e.Config.NGAP
	if ngap == nil || slices.ContainsFunc(subscription.Slices, func(s nf.SubscribedSlice) bool { return slices.Contains(ngap.Slices, s.SNSSAI) }) {
		return
	}
	e.add(about.with(Failed, fmt.Sprintf("none of its slices is in ngap.slices %v, so its registration gets #62", ngap.Slices),
		"add one of them to ngap.slices, or subscribe to one of those; no SD is not a wildcard"))
}
