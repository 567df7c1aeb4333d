package connection

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

const (
	bothCancelled   = "report 1/101 CANCELLED, 2/102 CANCELLED"
	releaseAtTarget = "2< UEContextReleaseCommand"
	notPrepared     = "1< HandoverPreparationFailure"
)

var (
	required = Received{source,
		&ngap.HandoverRequired{UEIDs: atSource, Sessions: sessions(1, 2), SourceToTarget: []byte{1}},
		NGConnection{Association: target, UEIDs: ngap.UEIDs{AMF: atTarget.AMF}},
	}
	acknowledged = from(target, &ngap.HandoverRequestAcknowledge{UEIDs: atTarget, Sessions: sessions(1), Failed: sessions(2), TargetToSource: []byte{1}})
	notified     = from(target, &ngap.HandoverNotify{UEIDs: atTarget, Location: cell(2)})
	cancelled    = from(source, &ngap.HandoverCancel{UEIDs: atSource})
	switching    = from(target, &ngap.PathSwitchRequest{UEIDs: ngap.UEIDs{AMF: atSource.AMF, RAN: 200}, Location: cell(2), Sessions: sessions(1)})
)

func preparing(t *testing.T) *rig {
	r := established(t)
	r.expect(required, "ask 1/101 PREPARING HANDOVER_REQUIRED, 2/102 PREPARING HANDOVER_REQUIRED")
	r.expect(answer(n2(1, nf.N2SetupRequest), n2(2, nf.N2SetupRequest)), "2< HandoverRequest")
	return r
}

// executing moves session 1, and leaves 2 behind.
func executing(t *testing.T) *rig {
	r := preparing(t)
	r.expect(acknowledged, "ask 1/101 PREPARED HANDOVER_REQ_ACK, 2/102 PREPARED HANDOVER_RES_ALLOC_FAIL")
	r.expect(answer(n2(1, n2HandoverCommand)), "1< HandoverCommand")
	return r
}

func TestN2Handover(t *testing.T) {
	r := executing(t)
	if r.Takes(false) {
		t.Error("downlinks do not wait")
	}
	r.expect(from(source, &ngap.UplinkRANStatusTransfer{UEIDs: atSource, Container: ngap.RANStatusContainer(1)}), "2< DownlinkRANStatusTransfer")
	r.expect(from(source, &ngap.NASNonDeliveryIndication{UEIDs: atSource, NASPDU: []byte{1}, Cause: ngap.CauseNGIntraSystemHandoverTriggered}))
	r.expect(notified, "ask 1/101 COMPLETED, 2/102 CANCELLED")
	r.expect(answer(), releaseAtSource, "report 2/102 DEACTIVATED", "Succeeded", "2< DownlinkNASTransport")
	if serving, other := r.NGConnections(); serving != (NGConnection{target, atTarget, true}) || other.Association != 0 || r.Location() != cell(2) {
		t.Errorf("the UE has %v and %v, at %v", serving, other, r.Location())
	}
	r.expect(Lost{source, atSource.AMF})
	r.expect(Lost{target, atTarget.AMF}, "end 1/101 DEACTIVATED")
}

func TestN2HandoverOutlivesItsSource(t *testing.T) {
	r := executing(t)
	r.expect(Lost{source, atSource.AMF})
	r.expect(notified, "ask 1/101 COMPLETED, 2/102 CANCELLED")
	r.expect(answer(), "report 2/102 DEACTIVATED", "Succeeded")
}

func TestN2HandoverFails(t *testing.T) {
	established(t).expect(from(source, required.Message), "handover_target_unknown", notPrepared)
	established(t).expect(from(source, &ngap.HandoverRequired{UEIDs: atSource, Type: ngap.FiveGSToEPS}), "handover_type_unsupported", notPrepared)
	preparing(t).expect(required, "handover_untimely", notPrepared)
	preparing(t).expect(from(target, &ngap.HandoverFailure{AMF: atTarget.AMF}), "handover_refused_by_target", bothCancelled, notPrepared)
	preparing(t).expect(Lost{target, atTarget.AMF}, "handover_target_lost", bothCancelled, notPrepared)
	preparing(t).expect(Lost{source, atSource.AMF}, releaseAtTarget, bothCancelled, bothDeactivated)
	preparing(t).expect(notified, "unexpected_message", "2< ErrorIndication")
	preparing(t).timeOut("handover_timed_out", releaseAtTarget, bothCancelled, notPrepared)
	executing(t).timeOut("handover_timed_out", releaseAtTarget, bothCancelled, releaseAtSource)
	executing(t).expect(cancelled, releaseAtTarget, bothCancelled, "1< HandoverCancelAcknowledge", "handover_cancelled")
	established(t).expect(cancelled, "1< HandoverCancelAcknowledge")

	r := established(t)
	r.step(required)
	r.expect(answer(), "handover_refused_by_smf", bothCancelled, notPrepared)
}

func TestPathSwitch(t *testing.T) {
	r := established(t)
	r.expect(switching, "ask 1/101 PATH_SWITCH_REQ")
	r.expect(answer(), "path_switch_refused", "2< PathSwitchRequestFailure")
	if serving, _ := r.NGConnections(); serving.Association != source || r.Location() != cell(1) {
		t.Errorf("a refused switch has left the UE with %v, at %v", serving, r.Location())
	}
	r.step(switching)
	r.expect(answer(n2(1, n2PathSwitchAck)), "2< PathSwitchRequestAcknowledge", "report 2/102 DEACTIVATED", "Succeeded")
	r.expect(from(source, &ngap.UEContextReleaseRequest{UEIDs: atSource}), "inconsistent_ue_ids", "1< ErrorIndication")

	initial(t).expect(switching, "path_switch_untimely", "2< PathSwitchRequestFailure")
}

// TS 33.501 6.9.2.1.1 and 6.7.3.1.
func TestPathSwitchSecurity(t *testing.T) {
	r, nh := established(t), security.NH(ueContext.KAMF, ueContext.KgNB)
	request := *switching.Message.(*ngap.PathSwitchRequest)
	request.SecurityCapabilities.NREncryption = 0x8000
	for _, ncc := range []uint8{2, 3, 4, 5, 6, 7, 0, 1} {
		r.step(from(target, &request))
		r.step(answer(n2(1, n2PathSwitchAck)))
		m := r.sent[0].(*ngap.PathSwitchRequestAcknowledge)
		if nh = security.NH(ueContext.KAMF, nh); m.SecurityContext != (ngap.SecurityContext{NCC: ncc, NH: ngap.Key(nh)}) {
			t.Fatalf("got NCC %d; want %d and its NH", m.SecurityContext.NCC, ncc)
		}
		if m.SecurityCapabilities == nil || *m.SecurityCapabilities != ueContext.Capabilities {
			t.Fatal("the target's wrong capabilities are not corrected")
		}
	}
}

// Whatever happens, a connection ends once, with no SMF left in a handover, and
// only an established one can stay for ever.
func TestRandomEvents(t *testing.T) {
	events := []Event{
		required, acknowledged, notified, cancelled, switching, Tick{}, Release{},
		Lost{source, atSource.AMF}, Lost{target, atTarget.AMF}, Downlink{NAS: []byte{1}},
		Accept{NAS: []byte{1}, Sessions: []Downlink{n2(3, nf.N2SetupRequest)}}, SessionsEnded{[]Session{{ID: 1}}},
		from(target, &ngap.HandoverFailure{AMF: atTarget.AMF}), from(target, &ngap.UEContextReleaseRequest{UEIDs: atTarget}),
		from(source, &ngap.UEContextReleaseComplete{UEIDs: atSource}), from(source, &ngap.UplinkRANStatusTransfer{UEIDs: atSource, Container: ngap.RANStatusContainer(1)}),
	}
	answers := []nf.N2Type{nf.N2SetupRequest, n2HandoverCommand, n2PathSwitchAck}
	for seed := range uint64(3000) {
		random, r := rand.New(rand.NewPCG(seed, 0)), []func(*testing.T) *rig{established, preparing, executing}[seed%3](t)
		handingOver, ends := r.state != Established, 0
		for i := 0; r.State() != Ended; i++ {
			event := events[random.IntN(len(events))]
			if r.onAnswer != nil {
				event = answer(n2(1, answers[random.IntN(len(answers))]))
			} else if _, tick := event.(Tick); tick && !r.WakeAt().IsZero() {
				r.time = r.WakeAt()
			} else if i > 20 {
				serving, _ := r.NGConnections()
				event, r.time = []Event{Lost{serving.Association, serving.AMF}, Tick{}}[i%2], r.WakeAt()
			}
			for _, effect := range r.step(event) {
				handingOver = strings.Contains(effect, "PREPAR") || handingOver && !strings.Contains(effect, "CANCELLED") && !strings.Contains(effect, "COMPLETED")
				if strings.HasPrefix(effect, "end") {
					ends++
				}
			}
			if r.WakeAt().IsZero() != (r.State() == Established || r.State() == Ended) {
				t.Fatalf("seed %d: %v has the deadline %v", seed, r.State(), r.WakeAt())
			}
		}
		if handingOver || ends != 1 {
			t.Fatalf("seed %d: %d ends; SMFs left in a handover: %v", seed, ends, handingOver)
		}
	}
}
