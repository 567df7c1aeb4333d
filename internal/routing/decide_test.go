package routing_test

import (
	"strings"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

func TestAFactIsNeededOnlyWhenItMatters(t *testing.T) {
	barred := func(in *routing.Input) { in.UE.Flags = uectx.NonAllowedArea }
	overloaded := func(in *routing.Input) { in.OverloadBackOff = time.Second }
	subscribed := func(in *routing.Input) { in.Subscription = nf.Known(newInput(sm(1, 0, "")).UE.Subscription) }
	armed := func(in *routing.Input) { subscribed(in); in.UE.AMPolicy.Trigger.UnsupportedDNN = true }
	for name, c := range map[string]struct {
		message nas.ULNASTransport
		change  func(*routing.Input)
		want    routing.Need
	}{
		"a known session":        {sm(5, nas.ModificationRequest, ""), nil, routing.NeedNothing},
		"a move":                 {sm(5, nas.MAPDURequest, ""), nil, routing.NeedNothing},
		"a barred UE":            {sm(6, nas.InitialRequest, ""), barred, routing.NeedNothing},
		"overload":               {sm(6, nas.ExistingPDUSession, ""), overloaded, routing.NeedNothing},
		"a configured SMSF":      {payload(nas.SMS, ""), nil, routing.NeedNothing},
		"a known routing ID":     {payload(nas.LPP, "\x0a"), nil, routing.NeedNothing},
		"an unknown routing ID":  {payload(nas.LPP, "\x0b"), nil, routing.NeedInstances},
		"a new session":          {sm(6, nas.InitialRequest, ""), nil, routing.NeedSubscription},
		"and then its SMFs":      {sm(6, nas.InitialRequest, ""), subscribed, routing.NeedInstances},
		"no SMF for a #91":       {sm(6, nas.InitialRequest, "nope"), subscribed, routing.NeedNothing},
		"the PCF's say on a #91": {sm(6, nas.InitialRequest, "nope"), armed, routing.NeedReplacementDNN},
		"an emergency session":   {sm(6, nas.InitialEmergencyRequest, ""), nil, routing.NeedInstances},
		"an existing session":    {sm(6, nas.ExistingPDUSession, ""), nil, routing.NeedStoredSMFs},
	} {
		in := newInput(c.message)
		in.UE.Subscription, in.UE.HasStoredSMFs, in.NFs = nil, false, undiscovered{in.NFs}
		if c.change != nil {
			c.change(in)
		}
		if d := routing.Decide(in); d.Need != c.want || (d.Need == routing.NeedNothing) == (d.Outcome == "") {
			t.Errorf("%s: need %d with outcome %q, want need %d", name, d.Need, d.Outcome, c.want)
		}
	}
}

func TestOfflineAsksForTheSubscription(t *testing.T) {
	in := newInput(sm(6, nas.MAPDURequest, ""))
	in.UE.Subscription, in.UE.HasStoredSMFs, in.NFs = nil, false, undiscovered{in.NFs}
	decisions, _ := routing.DryRun(*in, []nas.Payload{*in.Payload}, nil)
	if reason := decisions[0].Reason(); !strings.Contains(reason, "`subscription` in the UE file") {
		t.Errorf("reason: %s", reason)
	}
}

func TestSessionAfterwards(t *testing.T) {
	known := newInput(sm(5, 0, "")).UE.Sessions[0]
	moved, multiAccess := known, known
	moved.Access, moved.UserPlane = nas.AccessNon3GPP, true
	multiAccess.MultiAccess, multiAccess.UserPlane = true, true
	fresh := uectx.Session{ID: 5, SMContext: nf.SMContext{SMF: "smf"}, SNSSAI: slice1, DNN: "internet", Access: nas.AccessNon3GPP, UserPlane: true}
	emergency := fresh
	emergency.DNN, emergency.Emergency = "sos", true
	for requestType, want := range map[nas.RequestType]uectx.Session{
		nas.ModificationRequest: known, nas.ExistingPDUSession: moved, nas.MAPDURequest: multiAccess,
		nas.InitialRequest: fresh, nas.InitialEmergencyRequest: emergency,
	} {
		in := newInput(sm(5, requestType, ""))
		in.Access = nas.AccessNon3GPP
		if _, ue := routing.DryRun(*in, []nas.Payload{*in.Payload}, nil); len(ue.Sessions) != 1 || ue.Sessions[0] != want {
			t.Errorf("%v: got %+v, want %+v", requestType, ue.Sessions, want)
		}
	}
}

func TestCallback(t *testing.T) {
	subscription := func(id, subscriber, uri string, class nf.N1Class) nf.N1N2Subscription {
		return nf.N1N2Subscription{ID: id, Subscriber: subscriber, N1URI: uri, N1Class: class}
	}
	named, anonymous := subscription("1", "LMF-UUID", "http://x/1", nf.ClassLPP), subscription("2", "", "http://x/2", nf.ClassLPP)
	foreign, byAddress := subscription("3", "other", "http://x/3", nf.ClassLPP), subscription("4", "", "http://lmf/4", nf.ClassLPP)
	otherClass := subscription("5", "lmf", "http://x/5", nf.ClassLCS)
	type list = []nf.N1N2Subscription
	for name, c := range map[string]struct {
		information, sender string
		subscriptions       list
		target, want        string // the subscription's ID
	}{
		"the sender's subscription":        {"c", "lmf-uuid", list{named, foreign}, "lmf", "1"},
		"a sender that is not configured":  {"c", "other", list{named, foreign}, "other", "3"},
		"a lone one, for an unnamed LMF":   {"c", "", list{foreign, otherClass}, "other", "3"},
		"a lone one without a name":        {"c", "lmf-uuid", list{anonymous}, "lmf", "2"},
		"not that of another LMF":          {"c", "lmf-uuid", list{foreign}, "lmf", ""},
		"not that of another class":        {"c", "lmf-uuid", list{otherClass}, "lmf", ""},
		"a routing ID, and a subscription": {"\x0a", "", list{named, foreign}, "lmf", "1"},
		"one at the LMF's address":         {"\x0a", "", list{byAddress, anonymous}, "lmf", "4"},
		"an unknown sender":                {"c", "gone", list{foreign}, "", ""},
		"an unknown routing ID":            {"\x0b", "", list{anonymous}, "", ""},
	} {
		in := newInput(payload(nas.SLPP, c.information))
		in.UE.N1N2Subscriptions = c.subscriptions
		in.UE.Correlations = []uectx.Correlation{{RoutingInformation: "c", CorrelationID: "as written", LMF: c.sender}}
		d := routing.Decide(in)
		if d.Target != c.target || d.Callback.SubscriptionID != c.want || !strings.HasSuffix(d.Callback.URI, c.want) || d.Callback.Class != nf.ClassLPP {
			t.Errorf("%s: target %q and %+v, want %q and subscription %q", name, d.Target, d.Callback, c.target, c.want)
		}
		if (c.information == "c") != (d.Callback.CorrelationID == "as written") {
			t.Errorf("%s: correlation ID %q", name, d.Callback.CorrelationID)
		}
	}
}

func TestAnUnnamedSubscriptionBelongsToTheLMFAtItsAddress(t *testing.T) {
	in := newInput(payload(nas.LPP, "c"))
	in.NFs = nf.Static{nf.LMF: {{ID: "lmf-a", URL: "http://a"}, {ID: "lmf-b", URL: "http://b"}}}
	in.UE.N1N2Subscriptions = []nf.N1N2Subscription{{ID: "1", N1Class: nf.ClassLPP, N1URI: "http://b/n1"}}
	in.UE.Correlations = []uectx.Correlation{{RoutingInformation: "c", LMF: "lmf-a"}}
	if d := routing.Decide(in); d.Target != "lmf-a" || d.Callback.URI != "" {
		t.Errorf("target %q at %q, want lmf-a at its default callback", d.Target, d.Callback.URI)
	}
}

func TestAnSCPIsAskedForANamedSMF(t *testing.T) {
	in := newInput(sm(6, nas.ExistingPDUSession, ""))
	in.UE.StoredSMFs = []nf.StoredSMF{{SMF: "stored", Session: 6, DNN: "internet"}}
	in.NFs = nf.Static{nf.SMF: {{ID: "scp", Source: nf.Delegated}}}
	d := routing.Decide(in)
	if d.Target != "stored" || d.Instances[0].Source != nf.Delegated || d.Instances[0].InstanceID != "stored" || d.Session.SNSSAI != slice1 {
		t.Errorf("got %s: %+v", d.Reason(), d.Session)
	}
}

// routeKnownSession is the work for most messages: decode, and decide.
func routeKnownSession(tb testing.TB) func() {
	m := sm(5, nas.ModificationRequest, "")
	message, in, payloads := m.Encode(), newInput(m), make([]nas.Payload, 0, 1)
	in.Policy.Congestion = []uectx.Congestion{{DNN: "iot"}}
	return func() {
		payloads, _ = nas.AppendPayloads(payloads[:0], message)
		in.Payload = &payloads[0]
		if d := routing.Decide(in); d.Target != "smf" {
			tb.Fatal(d.Code)
		}
	}
}

func TestAKnownSessionAllocatesNothing(t *testing.T) {
	if n := testing.AllocsPerRun(100, routeKnownSession(t)); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkKnownSession(b *testing.B) {
	route := routeKnownSession(b)
	b.ReportAllocs()
	for b.Loop() {
		route()
	}
}

func BenchmarkNewSession(b *testing.B) {
	in := newInput(sm(6, nas.InitialRequest, "internet"))
	b.ReportAllocs()
	for b.Loop() {
		if d := routing.Decide(in); d.Target != "smf" {
			b.Fatal(d.Code)
		}
	}
}
