package analyze

import (
	"cmp"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// Advice is what a failure usually means in a lab, whoever made the network.
type Advice struct {
	Meaning string `json:"meaning"`
	Check   string `json:"check"`
}

var (
	unknownSubscriber = Advice{"The network does not serve this subscriber. Cores also give this cause when the AUSF or UDM fails.", "That the UDM has exactly this SUPI, and that the AMF reaches its AUSF and UDM."}
	wrongArea         = Advice{"The UE may not be served in this tracking area.", "That the AMF serves the gNB's PLMN and TAC, and the area restrictions of the subscription."}
	noCapacity        = Advice{"The slice or DNN is congested, or no SMF or UPF could be found for it.", "That an SMF has registered with this slice and DNN, that it has a UPF, and any limit on sessions."}
	protocolError     = Advice{"The receiver could not use a message, or did not expect it. Some cores also give this cause for an internal error.", "The message before it in Wireshark, the receiver's log, and that both ends follow the same release."}
	wrongSessionType  = Advice{"The DNN does not offer the type of PDU session that the UE asked for.", "The session type (IPv4, IPv6) in the UE's APN settings, in the subscription and in the SMF's address pools."}
	wrongQoS          = Advice{"The QoS rules or parameters were not acceptable.", "The 5QI, ARP, bit rates and packet filters of the subscription and of the PCF's rules."}
	lostIDs           = Advice{"The receiver has no UE with these NGAP IDs.", "Whether it had restarted, or had just released the UE."}
	noRadio           = Advice{"The gNB has lost the UE, or has no radio resources for it.", "The radio link, and the gNB's log."}
)

var mmAdvice = map[nas.Cause]Advice{
	nas.CauseIllegalUE:                      {"The network does not know this identity, or authentication has failed.", "That the UDM has exactly this SUPI, with the USIM's K and OPc."},
	nas.CausePEINotAccepted:                 {"The network takes no emergency registration without a USIM.", "The UE's USIM, and the AMF's emergency settings."},
	nas.CauseIllegalME:                      {"The network has barred the device.", "The IMEI in the equipment register."},
	nas.CauseServicesNotAllowed:             unknownSubscriber,
	nas.CauseIdentityNotDerived:             {"The AMF does not know the UE's temporary identity, or cannot verify its message. It is usual once after an AMF restarts.", "That the UE then registers with its SUCI; if it came with one, that the UDM can resolve it."},
	nas.CauseImplicitlyDeregistered:         {"The AMF no longer has the UE registered.", "Whether the AMF restarted, or the UE missed its periodic registration (T3512)."},
	nas.CausePLMNNotAllowed:                 {"The subscriber may not use this PLMN. Some cores also give this cause for an unknown subscriber.", "That the IMSI's MCC and MNC (two digits or three) are the AMF's, and that the UDM has it. A phone remembers the PLMN as forbidden."},
	nas.CauseTrackingAreaNotAllowed:         wrongArea,
	nas.CauseRoamingNotAllowed:              wrongArea,
	nas.CauseNoSuitableCells:                wrongArea,
	nas.CauseRestrictedServiceArea:          wrongArea,
	nas.CauseMACFailure:                     {"The UE found that the challenge was not made with its keys.", "That K and OPc are the same in the USIM and the UDM, and that neither takes an OP for an OPc."},
	nas.CauseSynchFailure:                   {"The USIM has seen a higher sequence number than the network's. Once for a UE this is routine: the network then catches up.", "Only if it repeats: that the UDM stores the new SQN."},
	nas.CauseCongestion:                     {"The AMF is overloaded or backs this DNN off, or an NF that it needs is down.", "The AMF's load and congestion settings, and its log."},
	nas.CauseSecurityCapabilitiesMismatch:   {"The two ends disagree on the UE's security capabilities, or share no algorithm.", "The AMF's lists of algorithms against the UE's."},
	nas.CauseSecurityModeRejected:           {"The UE could not verify the SECURITY MODE COMMAND, or refuses its algorithms.", "That the AMF does not choose NIA0, and that both ends have the same SUPI and PLMN."},
	nas.CauseNon5GAuthentication:            {"The challenge lacks the separation bit of 5G.", "That the subscriber's authentication management field is 8000."},
	nas.CauseN1ModeNotAllowed:               {"The subscription does not allow 5G.", "The subscriber's RAT and core network restrictions."},
	nas.CauseLADNNotAvailable:               {"The UE is outside the service area of this local DNN.", "The LADN's tracking areas at the AMF."},
	nas.CauseNoNetworkSlices:                {"No slice is at once asked for or default, subscribed, and supported by the AMF and the gNB.", "SST and SD in all four places. A slice without an SD differs from one with any."},
	nas.CauseMaximumPDUSessionsReached:      {"The UE has as many sessions as the network allows.", "Whether old sessions were never released, and the AMF's limit."},
	nas.CauseInsufficientResourcesSliceDNN:  noCapacity,
	nas.CauseInsufficientResourcesSlice:     noCapacity,
	nas.CauseInsufficientUserPlaneResources: noCapacity,
	nas.CauseNgKSIInUse:                     {"The challenge names a key set that the UE is using.", "That the AMF then repeats it with another ngKSI."},
	nas.CauseServingNetworkNotAuthorized:    {"The AUSF does not accept this serving network.", "The PLMNs that the AUSF is configured with."},
	nas.CausePayloadNotForwarded:            {"The AMF found no SMF for the request, could not reach it, or does not know the session.", "That the slice is allowed, that an SMF has registered with this slice and DNN, and that the AMF reaches it."},
	nas.CauseDNNNotSupportedOrSubscribed:    {"The AMF finds the DNN neither subscribed nor served in this slice.", "The DNN's spelling in the UE, in the subscription for this slice, and at the SMF."},
}

var smAdvice = map[nas.SMCause]Advice{
	nas.SMCauseOperatorBarring:               {"The subscription is barred.", "Operator determined barring in the subscriber's data."},
	nas.SMCauseInsufficientResources:         {"The SMF has no address or no UPF for the session.", "The DNN's address pool, and the PFCP association between SMF and UPF."},
	nas.SMCauseUnknownDNN:                    {"The SMF does not serve this DNN, or the subscription lacks it.", "The DNN's spelling in the UE, the subscription, the SMF and the UPF."},
	nas.SMCauseUnknownDNNInSlice:             {"The SMF does not serve this DNN in this slice.", "That the SMF and the subscription list the DNN under this very SST and SD."},
	nas.SMCauseAuthenticationFailed:          {"The data network, the subscription or the policy refused the session.", "The APN's user name and password, the session's subscription data, and the PCF's log."},
	nas.SMCauseUnspecified:                   {"The SMF gives no reason; often the UDM, the PCF or the UPF has failed it.", "The SMF's log at this time."},
	nas.SMCauseOptionNotSupported:            {"The network does not offer what the UE asked for.", "The request type, SSC mode and session type."},
	nas.SMCauseOptionNotSubscribed:           {"The subscription does not cover the request.", "The subscriber's session data for this slice and DNN."},
	nas.SMCauseNetworkFailure:                {"The SMF could not get what it needs from another NF.", "That the SMF reaches its UPF (PFCP), the UDM and the PCF."},
	nas.SMCauseInvalidSessionID:              {"The receiver has no session with this ID.", "Whether the SMF restarted, or the session was already released."},
	nas.SMCauseNoSuchSession:                 {"The UE asked to move a session that the network does not have.", "The request type; the UE should ask for a new session."},
	nas.SMCauseOutOfLADNArea:                 mmAdvice[nas.CauseLADNNotAvailable],
	nas.SMCauseInsufficientResourcesSliceDNN: noCapacity,
	nas.SMCauseInsufficientResourcesSlice:    noCapacity,
	nas.SMCauseUnsupportedSSCMode:            {"The SSC mode is not allowed for this DNN.", "The UE's SSC mode against the subscription's."},
	nas.SMCauseQoSNotAccepted:                wrongQoS,
	nas.SMCauseUnsupported5QI:                wrongQoS,
	nas.SMCauseQoSSemanticError:              wrongQoS,
	nas.SMCauseQoSSyntaxError:                wrongQoS,
	nas.SMCauseFilterSemanticError:           wrongQoS,
	nas.SMCauseFilterSyntaxError:             wrongQoS,
}

var n2Advice = map[string]Advice{
	ngap.CauseUnknownPLMN.String():                      {"The AMF serves none of the gNB's PLMNs, or none of its tracking areas.", "MCC, MNC (two digits or three) and TAC at both ends."},
	ngap.CauseSliceNotSupported.String():                {"The gNB and the core do not share the slice.", "SST and SD at both ends. A slice without an SD differs from one with any."},
	ngap.CauseControlProcessingOverload.String():        {"The receiver is overloaded.", "Its load and its limits."},
	ngap.CauseUnknownLocalUENGAPID.String():             lostIDs,
	ngap.CauseInconsistentRemoteUENGAPID.String():       lostIDs,
	ngap.CauseUnknownTargetID.String():                  {"The AMF has no association with the handover's target.", "That the target has completed NG Setup, and its gNB ID, with its length, in the source's neighbour list."},
	ngap.CauseHOFailureInTarget.String():                {"The target gNB, or an SMF, refused the handover.", "The target's slices and its log, and the SMF's log."},
	ngap.CauseAlgorithmsNotSupported.String():           {"The gNB and the UE share no algorithm for the radio.", "The gNB's lists of ciphering and integrity algorithms."},
	ngap.CauseTransportResourceUnavailable.String():     {"The gNB cannot set up the N3 tunnel.", "The UPF's N3 address, and the gNB's route to it."},
	ngap.CauseMultiplePDUSessionIDInstances.String():    {"The gNB already has a session with this ID.", "Whether the core set it up twice, or never released the old one."},
	ngap.CauseNotSupported5QIValue.String():             wrongQoS,
	ngap.CauseInvalidQoSCombination.String():            wrongQoS,
	ngap.CauseRadioConnectionWithUELost.String():        noRadio,
	ngap.CauseRadioResourcesNotAvailable.String():       noRadio,
	ngap.CauseFailureInRadioInterfaceProcedure.String(): noRadio,
}

var silenceAdvice = map[Kind]Advice{
	Registration:         {"The registration stopped halfway: an NF did not answer the AMF, or one end dropped a message that it could not verify.", "Who was silent. If the network: the AMF's log, and that it reaches the NRF, AUSF, UDM and PCF. If the UE: its log and the radio link."},
	ServiceRequest:       {"The AMF dropped the request, or waits for an SMF.", "Whether the AMF still has the UE's security context, and that it reaches the SMF."},
	SessionEstablishment: {"The SMF's answer never reached the AMF, or the request never reached an SMF.", "That the SMF reaches its UPF, and the AMF at the address that the AMF has registered."},
	Paging:               {"The UE did not answer.", "That it is still on and in coverage, in one of the paged tracking areas."},
	NGSetup:              {"The AMF took the association, but did not answer.", "The AMF's log: it may have failed to decode the request."},
}

// isRoutine reports whether a cause is part of normal operation.
func isRoutine(c *Cause) bool { return c != nil && *c == *mmCause(nas.CauseSynchFailure) }

func adviceFor(p *Procedure) Advice {
	const firstProtocolError = 95 // in 5GMM and 5GSM alike
	switch {
	case p.Outcome == Unanswered:
		return cmp.Or(silenceAdvice[p.Kind], Advice{"The capture has no answer.", "The log of the end that should have answered, and that the capture has both directions."})
	case p.Answer == nas.TypeAuthenticationReject.String():
		return Advice{"The network did not accept the UE's answer to its challenge.", mmAdvice[nas.CauseMACFailure].Check + " --keys tells which end differs."}
	case p.Cause == nil:
	case p.Type == "5gsm" && aboutSessionType(nas.SMCause(p.Number)):
		return wrongSessionType
	case p.Type == "ngap" && p.Name == ngap.NewCause(ngap.Protocol, p.Number).String(), p.Type != "ngap" && p.Number >= firstProtocolError:
		return protocolError
	}
	var known Advice
	if p.Cause != nil {
		known = map[string]Advice{"5gmm": mmAdvice[nas.Cause(p.Number)], "5gsm": smAdvice[nas.SMCause(p.Number)], "ngap": n2Advice[p.Name]}[p.Type]
	}
	return cmp.Or(known, Advice{"The cause says no more than its name.", "The log of the end that sent it, at this time."})
}
