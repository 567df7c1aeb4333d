package telemetry

import (
	"errors"
	"slices"
	"strings"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/outbox"
	"github.com/amf-router/amf-router/internal/relay"
	"github.com/amf-router/amf-router/internal/routing"
)

// other is the label for a value that the configuration does not name.
const other = "other"

// vocabulary is the values that may become labels.
type vocabulary struct {
	nfs     nf.Static
	dnns    []nas.DNN
	snssais []nas.SNSSAI
}

func newVocabulary(policy *routing.Policy, nfs nf.Static) *vocabulary {
	v := &vocabulary{
		nfs:     nfs,
		dnns:    slices.Concat([]nas.DNN{policy.DefaultDNN}, policy.UASDNNs),
		snssais: slices.Concat(policy.SlicePreference, policy.UASSlices),
	}
	add := func(snssai nas.SNSSAI, dnns ...nas.DNN) {
		v.snssais, v.dnns = append(v.snssais, snssai), append(v.dnns, dnns...)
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
		v.snssais = append(v.snssais, s.SNSSAI, s.ReplacedBy)
	}
	for _, ladn := range policy.LADNs {
		v.dnns = append(v.dnns, ladn.DNN)
	}
	for _, r := range policy.DNNReplacements {
		v.dnns = append(v.dnns, r.From, r.To)
	}
	return v
}

func (v *vocabulary) target(t nf.Type, name string) string {
	if instance := nf.Find(v.nfs[t], name); instance != nil {
		return instance.ID
	}
	return other
}

func (v *vocabulary) dnn(dnn nas.DNN) string {
	if dnn == "" {
		return ""
	}
	if i := slices.IndexFunc(v.dnns, dnn.Equal); i >= 0 {
		return strings.ToLower(string(v.dnns[i].NetworkIdentifier()))
	}
	return other
}

func (v *vocabulary) snssai(snssai nas.SNSSAI) string {
	if snssai.IsZero() || slices.Contains(v.snssais, snssai) {
		return snssai.String()
	}
	return other
}

// errorLabels names errors; the first that matches counts.
var errorLabels = []struct {
	err   error
	label string
}{
	{relay.ErrUnknownUE, "unknown_ue"},
	{relay.ErrUnknownSession, "unknown_session"},
	{relay.ErrWrongNode, "wrong_node"},
	{relay.ErrInvalid, "invalid"},
	{relay.ErrOverloaded, "overloaded"},
	{relay.ErrLimit, "limit"},
	{relay.ErrHandoverOngoing, "handover_ongoing"},
	{relay.ErrIdle, "ue_idle"},
	{relay.ErrUnreachable, "ue_unreachable"},
	{outbox.ErrFull, "node_queue_full"},
	{uectx.ErrUnavailable, "store_unavailable"},
	{uectx.ErrNewerFormat, "newer_format"},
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
}
