package routing

import (
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
)

// Decide applies the rules to one payload of [nas.AppendPayloads], which has
// taken multiple payloads apart (5.4.5.2.3 k). The decision refers to in, which
// must stay as it is while the decision's methods are in use.
func Decide(in *Input) Decision {
	r := request{Input: in}
	r.in = in
	_ = r.protocolError() || r.invalidPDUSessionID() || r.route()
	if r.Need != NeedNothing {
		return Decision{Need: r.Need, NF: r.NF, Question: r.Question}
	}
	r.h2()
	return r.Decision
}

// route is 5.4.5.2.3: a bullet for each payload container type.
func (r *request) route() bool {
	switch r.Payload.PayloadContainerType {
	case nas.N1SM:
		return r.a()
	case nas.SMS:
		return r.b()
	case nas.LPP:
		return r.c()
	case nas.SLPP:
		return r.c1()
	case nas.SOR:
		return r.d()
	case nas.UEPolicy:
		return r.e()
	case nas.UEParametersUpdate:
		return r.f()
	case nas.LocationServices:
		return r.g()
	case nas.CIoTUserData:
		return r.h()
	case nas.ServiceLevelAA:
		return r.i()
	case nas.UPPCMI:
		return r.j()
	}
	return r.decide(invalidMandatoryInformation)
}

// protocolError reacts to a fault that the codec has found (clause 7).
func (r *request) protocolError() bool {
	fault := r.Payload.Fault
	if fault == nil {
		return false
	}
	g := invalidMandatoryInformation
	switch fault.Cause {
	case 0:
		g = messageIgnored
	case nas.CauseMessageTypeNotImplemented:
		g = unexpectedMessageType
	case nas.CauseConditionalIEError:
		g = conditionalIEError
	}
	return r.decideUnder(Rule(fault.Clause), g)
}

var (
	invalidMandatoryInformation = define(reasonCode{
		code: "invalid_mandatory_information", rules: []Rule{"7.5.1"},
		outcome: Status, cause: nas.CauseInvalidMandatoryInformation,
		meaning: "The mandatory part is cut short or invalid, or an IE that must be understood is unknown",
		reason:  faultDetail,
	})
	unexpectedMessageType = define(reasonCode{
		code: "unexpected_message_type", rules: []Rule{"7.4"},
		outcome: Status, cause: nas.CauseMessageTypeNotImplemented,
		meaning: "The message is not an uplink message of NAS transport",
		reason:  faultDetail,
	})
	conditionalIEError = define(reasonCode{
		code: "conditional_ie_error", rules: []Rule{"7.7.2"},
		outcome: Status, cause: nas.CauseConditionalIEError,
		meaning: "An IE that this payload needs, such as the PDU session ID, is missing or wrong",
		reason:  faultDetail,
	})
	messageIgnored = define(reasonCode{
		code: "message_ignored", rules: []Rule{"7.2.1", "7.8", "5.4.6.3"}, outcome: Dropped,
		meaning: "No answer is defined: a message without a type, nested multiple payloads, or a 5GMM STATUS",
		reason:  faultDetail,
	})
)

func faultDetail(r *request) string {
	if r.Payload.Fault == nil {
		return fmt.Sprintf("a payload of type %v cannot be routed", r.Payload.PayloadContainerType)
	}
	return r.Payload.Fault.Detail
}

// invalidPDUSessionID is 7.3.2 c: the ID is unassigned or reserved.
func (r *request) invalidPDUSessionID() bool {
	return r.Payload.PayloadContainerType.NeedsPDUSessionID() && !r.Payload.PDUSessionID.Valid() &&
		r.decide(invalidSessionID)
}

var invalidSessionID = define(reasonCode{
	code: "invalid_pdu_session_id", rules: []Rule{"7.3.2"},
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "The PDU session ID is unassigned or reserved",
	reason: func(r *request) string {
		return fmt.Sprintf("PDU session ID %d is not from 1 to %d", r.Payload.PDUSessionID, nas.MaxPDUSessionID)
	},
})
