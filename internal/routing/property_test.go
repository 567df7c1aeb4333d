package routing_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// TestProperties sends random sequences of messages from random UEs under
// random policies. A failure names its seed.
func TestProperties(t *testing.T) {
	const seeds, messages = 600, 12
	seen := map[routing.Code]bool{}
	for seed := range uint64(seeds) {
		g := generator{rand.New(rand.NewPCG(seed, 0))}
		in := g.input()
		for range messages {
			message := g.message()
			in.Access = pick(g, nas.Access3GPP, nas.Access3GPP, nas.AccessNon3GPP)
			if err := checkMessage(&in, message, seen); err != nil {
				t.Fatalf("seed %d, message %x: %v", seed, message, err)
			}
		}
	}
	if all := len(routing.Codes()); len(seen) < all*4/5 {
		t.Errorf("the generator reaches only %d of %d codes", len(seen), all)
	}
}

// FuzzDecide holds the same properties for any octets.
func FuzzDecide(f *testing.F) {
	for seed := range uint64(8) {
		f.Add(seed, generator{rand.New(rand.NewPCG(seed, 1))}.message())
	}
	f.Fuzz(func(t *testing.T, seed uint64, message []byte) {
		in := generator{rand.New(rand.NewPCG(seed, 0))}.input()
		if err := checkMessage(&in, message, map[routing.Code]bool{}); err != nil {
			t.Fatal(err)
		}
	})
}

// checkMessage routes a message, and moves in.UE on.
func checkMessage(in *routing.Input, message []byte, seen map[routing.Code]bool) error {
	payloads, err := nas.AppendPayloads(nil, message)
	if err != nil {
		return nil //nolint:nilerr // what is not plain 5GMM never reaches the rules
	}
	before := in.UE.Clone()
	decisions, after := routing.DryRun(*in, payloads, nil)
	fetched := decideFetching(*in, payloads)
	if len(decisions) != len(payloads) || !reflect.DeepEqual(in.UE, before) {
		return fmt.Errorf("%d decisions for %d payloads, or the input has changed", len(decisions), len(payloads))
	}
	for i := range decisions {
		d := &decisions[i]
		if got, want := summary(&fetched[i]), summary(d); got != want {
			return fmt.Errorf("with mm fetched on demand %s, with mm at hand %s", got, want)
		}
		variants := []routing.Decision{*d}
		for _, failure := range []error{nf.ErrNotSent, &nf.Refusal{Status: 404}, &nf.Refusal{Status: 500, Cause: "\x1b"}, context.DeadlineExceeded} {
			if d.Outcome == routing.Forwarded {
				variants = append(variants, d.Undelivered(failure))
			}
		}
		for _, v := range variants {
			seen[v.Code] = true
			if err := errors.Join(checkCatalogue(&v), checkAnswer(&v, &payloads[i]), checkContexts(&v, before, in.Policy)); err != nil {
				return fmt.Errorf("%s: %w", summary(&v), err)
			}
		}
		d.Apply(before)
	}
	in.UE = after
	return nil
}

// decideFetching decides as the service does: each fact is missing until it is needed.
func decideFetching(in routing.Input, payloads []nas.Payload) []routing.Decision {
	mm, nfs := in.UE.MMContext, in.NFs
	in.UE, in.NFs = in.UE.Clone(), undiscovered{nfs}
	in.UE.Subscription, in.UE.StoredSMFs, in.UE.HasStoredSMFs = nil, nil, false
	decisions, _ := routing.DryRun(in, payloads, func(in *routing.Input, d *routing.Decision) {
		switch {
		case d.Need == routing.NeedSubscription && mm.Subscription != nil:
			in.Subscription = nf.Known(mm.Subscription)
		case d.Need == routing.NeedStoredSMFs:
			in.StoredSMFs = nf.Known(mm.StoredSMFs)
		case d.Need == routing.NeedInstances:
			in.NFs = nfs
		}
	})
	return decisions
}

func summary(d *routing.Decision) string {
	return fmt.Sprintf("%s %s %s %q %x %+v", d.Outcome, d.Rule, d.Code, d.Reason(), d.Downlink(), d.Session)
}

var catalogue = routing.Codes()

// checkCatalogue: one outcome, as the catalogue has it, in words that are safe to print.
func checkCatalogue(d *routing.Decision) error {
	i := slices.IndexFunc(catalogue, func(c routing.CodeInfo) bool { return c.Code == d.Code })
	if i < 0 || catalogue[i].Outcome != d.Outcome || catalogue[i].Cause != d.Cause || !slices.Contains(catalogue[i].Rules, d.Rule) {
		return errors.New("not in the catalogue")
	}
	if forwarded := d.Outcome == routing.Forwarded; forwarded != (d.Operation != routing.NoOperation) || forwarded && d.Target == "" {
		return errors.New("the operation or the target does not go with the outcome")
	}
	for _, words := range slices.Concat([]string{d.Reason()}, d.Hints(), d.Warnings()) {
		if words == "" || strings.ContainsFunc(words, unicode.IsControl) {
			return fmt.Errorf("bad words: %q", words)
		}
	}
	return nil
}

// checkAnswer: a returned payload is unchanged, with the timer that its cause asks for.
func checkAnswer(d *routing.Decision, p *nas.Payload) error {
	if answered := d.Outcome == routing.Returned || d.Outcome == routing.Status; answered != (d.Downlink() != nil) {
		return errors.New("the downlink does not go with the outcome")
	}
	if d.Outcome == routing.Dropped && p.Fault == nil && p.PayloadContainerType.NeedsPDUSessionID() {
		return errors.New("the UE is left in silence")
	}
	if d.Outcome != routing.Returned {
		return nil
	}
	m, err := nas.DecodeDLNASTransport(d.Downlink())
	switch {
	case err != nil:
		return err
	case m.PayloadContainerType != p.PayloadContainerType || !bytes.Equal(m.Payload, p.Payload) || m.Cause != d.Cause,
		p.PayloadContainerType.NeedsPDUSessionID() && m.PDUSessionID != p.PDUSessionID:
		return fmt.Errorf("returned as %+v", m)
	case m.HasBackOff != slices.Contains([]nas.Cause{22, 67, 69}, d.Cause) || m.HasBackOff && m.BackOff.Duration() != d.BackOff:
		return fmt.Errorf("back-off %v", m.BackOff)
	}
	return nil
}

// checkContexts: a reject changes no context but for a12, and a new session
// overwrites none and keeps to the limit.
func checkContexts(d *routing.Decision, before *uectx.UE, policy *routing.Policy) error {
	released, after := before.Clone(), before.Clone()
	released.RemoveSession(d.Released)
	d.Apply(after)
	switch {
	case d.Outcome != routing.Forwarded && !slices.Equal(after.Sessions, released.Sessions):
		return errors.New("a reject has changed a context")
	case d.Operation != routing.CreateSMContext:
		return nil
	case released.Session(d.Session.ID) != nil:
		return errors.New("a context is overwritten without a release")
	case !d.Session.Emergency && len(after.Sessions) > policy.MaxSessionsPerUE:
		return errors.New("too many sessions")
	case d.Session.DNN == nas.WildcardDNN || d.Establishment.DNN == nas.WildcardDNN:
		return errors.New("the SMF is sent the wildcard")
	}
	return nil
}

// generator draws from small sets, so that things often meet. Some names have
// control characters, as a peer's might.
type generator struct{ *rand.Rand }

func pick[T any](g generator, values ...T) T { return values[g.IntN(len(values))] }

// rarely returns value one time in n, else the zero value.
func rarely[T any](g generator, n int, value T) (result T) {
	if g.IntN(n) == 0 {
		return value
	}
	return result
}

func some[T any](g generator, most int, draw func() T) (values []T) {
	for range g.IntN(most + 1) {
		values = append(values, draw())
	}
	return values
}

func (g generator) slice() nas.SNSSAI { return pick(g, slice1, slice1, slice2, nas.NewSNSSAI(1, 0x10)) }
func (g generator) dnn() nas.DNN      { return pick[nas.DNN](g, "internet", "INTERNET", "ims", "campus") }
func (g generator) anyDNN() nas.DNN   { return pick(g, g.dnn(), g.dnn(), g.dnn(), "*", "im\n") }
func (g generator) smf() string       { return pick(g, "smf", "smf", "smf\x1b", "gone") }
func (g generator) tac() nas.TAC      { return nas.TAC(1 + g.IntN(2)) }
func (g generator) id() nas.PDUSessionID {
	return nas.PDUSessionID(1 + g.IntN(3))
}

func (g generator) input() routing.Input {
	in := *newInput(sm(1, 0, ""))
	in.UE, in.Policy, in.OverloadBackOff = g.ue(), g.policy(), rarely(g, 20, time.Second)
	nfs := in.NFs.(nf.Static)
	nfs[nf.SMF] = []*nf.Instance{{ID: "smf", Drained: rarely(g, 10, true)}, {ID: "smf\x1b"}}
	for _, smf := range nfs[nf.SMF] {
		smf.Coverage = some(g, 2, func() nf.Coverage {
			return nf.Coverage{
				Slices: []nf.SliceCoverage{{SNSSAI: g.slice(), DNNs: some(g, 2, g.anyDNN)}},
				Area:   nf.Area{TACs: rarely(g, 3, []nf.Range{{First: 2, Last: 3}})},
			}
		})
	}
	delete(nfs, rarely(g, 2, pick(g, nf.Targets...)))
	return in
}

func (g generator) policy() *routing.Policy {
	data := func() *routing.ConfigurationData {
		return pick(g, nil, &routing.ConfigurationData{DNN: g.dnn(), SNSSAI: rarely(g, 2, g.slice())}, &routing.ConfigurationData{SMF: g.smf()})
	}
	return &routing.Policy{
		PLMN: nas.PLMN{MCC: "001", MNC: "01"}, DefaultDNN: rarely(g, 2, g.dnn()), SlicePreference: some(g, 2, g.slice),
		MaxSessionsPerUE: pick(g, 2, 15), BackOff: time.Duration(1+g.IntN(5000)) * time.Second,
		Emergency: data(), Onboarding: data(),
		LADNs: []routing.LADN{{DNN: "campus", TACs: []nas.TAC{1}}}, UASDNNs: some(g, 1, g.dnn),
		Congestion: rarely(g, 3, []uectx.Congestion{{DNN: rarely(g, 2, g.dnn()), SNSSAI: rarely(g, 2, g.slice())}}),
		Slices: some(g, 1, func() routing.SlicePolicy {
			return routing.SlicePolicy{SNSSAI: g.slice(), ServiceAreaTACs: some(g, 1, g.tac), ReplacedBy: rarely(g, 2, g.slice())}
		}),
		DNNReplacements: rarely(g, 3, []routing.DNNReplacement{{From: g.anyDNN(), To: g.dnn()}}),
	}
}

func (g generator) ue() *uectx.UE {
	allowed := func() uectx.AllowedSlice {
		return uectx.AllowedSlice{SNSSAI: g.slice(), Mapped: rarely(g, 8, g.slice())}
	}
	ue := newInput(sm(1, 0, "")).UE
	ue.Location = nf.Location{TAC: g.tac(), HasTAC: g.IntN(8) > 0}
	ue.HomePLMN = rarely(g, 4, nas.PLMN{MCC: "999", MNC: "70"})
	ue.Accesses[nas.Access3GPP].AllowedNSSAI = append(some(g, 2, allowed), allowed())
	ue.Accesses[nas.AccessNon3GPP].AllowedNSSAI = some(g, 2, allowed)
	ue.PartiallyAllowed = rarely(g, 4, []uectx.PartiallyAllowedSlice{{AllowedSlice: allowed(), TACs: []nas.TAC{g.tac()}}})
	ue.NSSAAPending, ue.NSACRejected = rarely(g, 10, some(g, 1, g.slice)), rarely(g, 10, some(g, 1, g.slice))
	ue.Subscription = &nf.Subscription{Slices: some(g, 4, func() nf.SubscribedSlice {
		return nf.SubscribedSlice{SNSSAI: g.slice(), Default: g.IntN(2) == 0, DNNs: some(g, 3, g.anyDNN), DefaultDNN: rarely(g, 2, g.anyDNN())}
	})}
	ue.Subscription = pick(g, ue.Subscription, ue.Subscription, ue.Subscription, ue.Subscription, nil)
	ue.StoredSMFs = some(g, 2, func() nf.StoredSMF {
		return nf.StoredSMF{SMF: g.smf(), Session: g.id(), DNN: g.anyDNN(), SNSSAI: rarely(g, 2, g.slice()), Emergency: rarely(g, 3, true)}
	})
	ue.SMSF, ue.PCF, ue.UAVID = pick(g, "smsf", "", "gone\r"), pick(g, "pcf", ""), pick(g, "", "FI-\x07")
	ue.Correlations = rarely(g, 2, []uectx.Correlation{{RoutingInformation: "c", LMF: pick(g, "", "lmf", "gone\n")}})
	ue.AMPolicy.Trigger.UnsupportedDNN = rarely(g, 4, true)
	ue.ServiceGapUntil = rarely(g, 8, now.Add(time.Duration(g.Int64N(int64(time.Hour)))))
	ue.MaxUserPlaneSessions, ue.Supports = rarely[uint8](g, 8, 1), uectx.Capabilities(g.Uint32())
	ue.Flags = uectx.Flags(g.Uint32() & g.Uint32() & g.Uint32() & g.Uint32())
	ue.Sessions = nil
	for range g.IntN(3) {
		ue.PutSession(uectx.Session{
			ID: g.id(), SMContext: nf.SMContext{SMF: g.smf()}, SNSSAI: g.slice(), DNN: g.dnn(),
			Emergency: rarely(g, 4, true), ControlPlaneOnly: rarely(g, 4, true), Reallocation: nf.Reallocation(g.IntN(3)),
		})
	}
	return ue
}

func (g generator) transport() nas.ULNASTransport {
	if g.IntN(3) == 0 {
		m := payload(nas.PayloadContainerType(2+g.IntN(12)), pick(g, "", "\x0a", "c", "\xff"))
		m.PDUSessionID, m.HasPDUSessionID = g.id(), g.IntN(8) > 0
		return m
	}
	m := sm(pick(g, g.id(), g.id(), nas.PDUSessionID(g.IntN(17))), pick(g, nas.InitialRequest, nas.RequestType(g.IntN(7)), nas.RequestType(g.IntN(7))), "")
	m.DNN, m.SNSSAI = pick(g, "", g.dnn(), g.dnn(), "*"), rarely(g, 2, g.slice())
	if g.IntN(4) == 0 {
		m.OldPDUSessionID, m.HasOldPDUSessionID = g.id(), true
	}
	return m
}

func (g generator) message() []byte {
	m := g.transport()
	if multiple, err := nas.CombineUplinks([]nas.ULNASTransport{m, g.transport(), g.transport()}); err == nil && g.IntN(5) == 0 {
		m = multiple
	}
	message := m.Encode()
	if g.IntN(20) == 0 {
		message[g.IntN(len(message))] = byte(g.Uint32())
	}
	return message
}
