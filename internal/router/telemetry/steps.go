package telemetry

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"strings"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// maxStepOctets bounds the part of a message that a step keeps.
const maxStepOctets = 256

func octets(message []byte) string {
	return hex.EncodeToString(message[:min(len(message), maxStepOctets)])
}

// payloadSteps is the flow of one payload: the uplink, the calls made for it,
// the decision, and any answer to the UE.
func payloadSteps(result *relay.Result, start time.Time, calls []uectx.Step) []uectx.Step {
	d, now := &result.Decision, time.Now()
	steps := append([]uectx.Step{{
		At: start, From: uectx.PartyUE, To: uectx.PartyRouter,
		Message: result.Payload.Summary(), Octets: octets(result.Payload.Payload),
	}}, calls...)
	steps = append(steps, uectx.Step{
		At: now, Took: now.Sub(start), From: uectx.PartyRouter, To: uectx.PartyRouter, Message: "decision",
		Outcome: string(d.Outcome), Rule: string(d.Rule), Code: string(d.Code), Cause: uint8(d.Cause),
		Reason: d.Reason(), Hints: d.Hints(),
	})
	if len(result.Downlink) == 0 && result.N2.IsZero() {
		return steps
	}
	answer := downlinkStep(result.Downlink, result.N2)
	switch d.Outcome {
	case routing.Returned:
		answer.Message = fmt.Sprintf("payload returned with #%d", d.Cause)
	case routing.Status:
		answer.Message = fmt.Sprintf("status #%d", d.Cause)
	}
	return append(steps, answer)
}

// rejectedByNF reports whether an SMF's answer was a 5GSM reject.
func rejectedByNF(result *relay.Result) bool {
	if len(result.Downlink) == 0 {
		return false
	}
	m, err := nas.DecodeDLNASTransport(result.Downlink)
	switch nas.SMTypeOf(m.PayloadContainerType, m.Payload) {
	case nas.SMEstablishmentReject, nas.SMModificationReject, nas.SMReleaseReject:
		return err == nil
	}
	return false
}

func downlinkStep(message []byte, n2 nf.N2Info) uectx.Step {
	m, _ := nas.DecodeDLNASTransport(message)
	return uectx.Step{
		At: time.Now(), From: uectx.PartyRouter, To: uectx.PartyUE,
		Message: describeContent(m.PayloadContainerType, m.Payload, n2), Octets: octets(message),
	}
}

// describeContent names a payload and the N2 information beside it.
func describeContent(t nas.PayloadContainerType, payload []byte, n2 nf.N2Info) string {
	var parts []string
	if header, ok := nas.ReadSMHeader(payload); ok && t == nas.N1SM {
		parts = append(parts, header.MessageType.String())
	} else if len(payload) > 0 {
		parts = append(parts, t.String())
	}
	if !n2.IsZero() {
		parts = append(parts, "N2 "+string(n2.Type))
	}
	return strings.Join(parts, " + ")
}

func callStep(call relay.Call) uectx.Step {
	step := uectx.Step{
		At: call.Start, Took: time.Since(call.Start), Message: call.Operation,
		From: uectx.PartyRouter, To: cmp.Or(string(call.NF), "NF"), Target: call.Target,
	}
	if call.Purpose != "" {
		step.Message += ": " + call.Purpose
	}
	if call.Err != nil {
		step.Code, step.Reason = callErrorLabel(call.Err), call.Err.Error()
	}
	return step
}

func transferStep(t *nf.Transfer, start time.Time, cause nf.TransferCause, err error) uectx.Step {
	step := uectx.Step{
		At: start, Took: time.Since(start), From: string(senderOf(t)), To: uectx.PartyRouter, Target: t.Sender, Octets: octets(t.Payload),
		Message: "N1N2MessageTransfer: " + describeContent(t.PayloadType, t.Payload, t.N2), Code: transferResults[cause],
	}
	if err != nil {
		step.Code, step.Reason = errorLabel(err), err.Error()
	}
	return step
}

// senderOf tells the type of NF from what it sent.
func senderOf(t *nf.Transfer) nf.Type {
	switch t.PayloadType {
	case nas.SMS:
		return nf.SMSF
	case nas.LPP, nas.SLPP, nas.LocationServices, nas.UPPCMI:
		return nf.LMF
	case nas.UEPolicy:
		return nf.PCF
	case nas.SOR, nas.UEParametersUpdate:
		return nf.UDM
	case nas.ServiceLevelAA:
		return nf.UASNF
	}
	if t.N2Class == nf.N2NRPPa {
		return nf.LMF
	}
	return nf.SMF
}

func eventStep(e *uectx.Event) uectx.Step {
	step := downlinkStep(e.NAS, e.N2)
	switch e.Kind {
	case uectx.Page:
		step.Message = "page"
	case uectx.ReleaseConnection:
		step.Message = "release the connection"
	case uectx.Deregister:
		step.Message = "deregister"
	case uectx.SessionReleased:
		step.Message, step.Code = fmt.Sprintf("session %d released", e.Session), e.Reason
	}
	return step
}

func establishmentStep(e *lifecycle.Establishment) uectx.Step {
	step := noteStep(fmt.Sprint("session ", e.Session.ID), "", describeEstablishment(e))
	step.Outcome, step.Target = string(e.Outcome), e.Session.SMF
	return step
}

func describeEstablishment(e *lifecycle.Establishment) string {
	s := &e.Session
	request := fmt.Sprintf("the request for DNN %q in slice %v", s.DNN, s.SNSSAI)
	switch {
	case e.Outcome == lifecycle.OutcomeUnanswered:
		return fmt.Sprintf("SMF %q has neither accepted nor rejected %s", s.SMF, request)
	case e.Cause != 0:
		return fmt.Sprintf("SMF %q %s %s with 5GSM cause %v", s.SMF, e.Outcome, request, e.Cause)
	}
	return fmt.Sprintf("SMF %q %s %s", s.SMF, e.Outcome, request)
}

func noteStep(message, code, reason string) uectx.Step {
	return uectx.Step{At: time.Now(), From: uectx.PartyRouter, To: uectx.PartyRouter, Message: message, Code: code, Reason: reason}
}
