package telemetry

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/router/outbox"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// other is the label for a value that has none of its own.
const other = "other"

// knownLabels is the values that the configuration names.
// The labels are spelt once, so that counting allocates nothing.
type knownLabels struct {
	nfs     nf.Static
	dnns    []nas.DNN // in lower case, without operator identifier
	snssais map[nas.SNSSAI]string
}

func newKnownLabels(policy *routing.Policy, nfs nf.Static) *knownLabels {
	v := &knownLabels{nfs: nfs, snssais: map[nas.SNSSAI]string{{}: ""}}
	v.addDNNs(policy.DefaultDNN)
	v.addDNNs(policy.UASDNNs...)
	v.addSlices(slices.Concat(policy.SlicePreference, policy.UASSlices)...)
	add := func(snssai nas.SNSSAI, dnns ...nas.DNN) {
		v.addSlices(snssai)
		v.addDNNs(dnns...)
	}
	for _, smf := range nfs[nf.SMF] {
		for _, coverage := range smf.Coverage {
			for _, slice := range coverage.Slices {
				add(slice.SNSSAI, slice.DNNs...)
			}
		}
	}
	for _, data := range []*routing.ConfigurationData{policy.Emergency, policy.Onboarding} {
		if data != nil {
			add(data.SNSSAI, data.DNN)
		}
	}
	for _, c := range policy.Congestion {
		add(c.SNSSAI, c.DNN)
	}
	for _, s := range policy.Slices {
		v.addSlices(s.SNSSAI, s.ReplacedBy)
	}
	for _, ladn := range policy.LADNs {
		v.addDNNs(ladn.DNN)
	}
	for _, r := range policy.DNNReplacements {
		v.addDNNs(r.From, r.To)
	}
	return v
}

func (v *knownLabels) addSlices(snssais ...nas.SNSSAI) {
	for _, snssai := range snssais {
		v.snssais[snssai] = snssai.String()
	}
}

func (v *knownLabels) addDNNs(dnns ...nas.DNN) {
	for _, dnn := range dnns {
		if dnn != nas.WildcardDNN && !slices.ContainsFunc(v.dnns, dnn.Equal) {
			v.dnns = append(v.dnns, nas.DNN(dnnLabel(dnn)))
		}
	}
}

func dnnLabel(dnn nas.DNN) string { return strings.ToLower(string(dnn.NetworkIdentifier())) }

func (v *knownLabels) target(t nf.Type, name string) string {
	if instance := nf.Find(v.nfs[t], name); instance != nil {
		return instance.ID
	}
	return other
}

func (v *knownLabels) dnn(dnn nas.DNN) string {
	if dnn == "" {
		return ""
	}
	if i := slices.IndexFunc(v.dnns, dnn.Equal); i >= 0 {
		return string(v.dnns[i])
	}
	return other
}

func (v *knownLabels) snssai(snssai nas.SNSSAI) string {
	if label, named := v.snssais[snssai]; named {
		return label
	}
	return other
}

// numbers spells every 5GMM cause and HTTP status. Zero, which is none, is empty.
var numbers = func() (labels [1000]string) {
	for n := 1; n < len(labels); n++ {
		labels[n] = strconv.Itoa(n)
	}
	return labels
}()

// errorLabels names errors; the first that matches counts.
var errorLabels = []struct {
	err   error
	label string
}{
	{relay.ErrUnknownUE, "unknown_ue"},
	{relay.ErrUnknownSession, "unknown_session"},
	{relay.ErrWrongNode, "wrong_node"},
	{relay.ErrRegistrationEnded, "registration_ended"},
	{relay.ErrInvalid, "invalid"},
	{relay.ErrOverloaded, "overloaded"},
	{relay.ErrLimit, "limit"},
	{lifecycle.ErrHandoverOngoing, "handover_ongoing"},
	{lifecycle.ErrIdle, "ue_idle"},
	{lifecycle.ErrUnreachable, "ue_unreachable"},
	{outbox.ErrFull, "node_queue_full"},
	{recordstore.ErrUnavailable, "store_unavailable"},
	{recordstore.ErrNewerFormat, "newer_format"},
}

func errorLabel(err error) string {
	for _, known := range errorLabels {
		if errors.Is(err, known.err) {
			return known.label
		}
	}
	return "internal"
}

func callErrorLabel(err error) string {
	switch {
	case errors.Is(err, nf.ErrNotSent):
		return "not_sent"
	case errors.Is(err, nf.ErrNotFound):
		return "not_found"
	case errors.Is(err, nf.ErrRefused):
		return "refused"
	}
	return "no_answer"
}

func transferLabel(t *nf.Transfer) string {
	if t.PayloadType == 0 {
		return "n2_only"
	}
	return t.PayloadType.Label()
}

var transferResults = map[nf.TransferCause]string{
	nf.TransferInitiated:   "sent",
	nf.AttemptingToReachUE: "paging",
	nf.N1NotTransferred:    "skipped",
}

var eventLabels = map[uectx.EventKind]string{
	uectx.Downlink:          "downlink",
	uectx.Page:              "page",
	uectx.ReleaseConnection: "release_connection",
	uectx.SessionReleased:   "session_released",
	uectx.Deregister:        "deregister",
}
