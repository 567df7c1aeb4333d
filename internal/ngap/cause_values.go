package ngap

// The causes of the group radioNetwork in Release 15.
const (
	CauseRadioNetworkUnspecified = Cause(RadioNetwork)<<8 + iota
	CauseTXnRelocOverallExpiry
	CauseSuccessfulHandover
	CauseReleaseDueToNGRANGeneratedReason
	CauseReleaseDueTo5GCGeneratedReason
	CauseHandoverCancelled
	CausePartialHandover
	CauseHOFailureInTarget
	CauseHOTargetNotAllowed
	CauseTNGRelocOverallExpiry
	CauseTNGRelocPrepExpiry
	CauseCellNotAvailable
	CauseUnknownTargetID
	CauseNoRadioResourcesAvailableInTargetCell
	CauseUnknownLocalUENGAPID
	CauseInconsistentRemoteUENGAPID
	CauseHandoverDesirableForRadioReason
	CauseTimeCriticalHandover
	CauseResourceOptimisationHandover
	CauseReduceLoadInServingCell
	CauseUserInactivity
	CauseRadioConnectionWithUELost
	CauseRadioResourcesNotAvailable
	CauseInvalidQoSCombination
	CauseFailureInRadioInterfaceProcedure
	CauseInteractionWithOtherProcedure
	CauseUnknownPDUSessionID
	CauseUnknownQoSFlowID
	CauseMultiplePDUSessionIDInstances
	CauseMultipleQoSFlowIDInstances
	CauseAlgorithmsNotSupported
	CauseNGIntraSystemHandoverTriggered
	CauseNGInterSystemHandoverTriggered
	CauseXnHandoverTriggered
	CauseNotSupported5QIValue
	CauseUEContextTransfer
	CauseIMSVoiceEPSFallbackOrRATFallbackTriggered
	CauseUPIntegrityProtectionNotPossible
	CauseUPConfidentialityProtectionNotPossible
	CauseSliceNotSupported
	CauseUEInRRCInactiveStateNotReachable
	CauseRedirection
	CauseResourcesNotAvailableForTheSlice
	CauseUEMaxIntegrityProtectedDataRateReason
	CauseReleaseDueToCNDetectedMobility
	CauseN26InterfaceNotAvailable
	CauseReleaseDueToPreEmption
)

// The causes of the group transport in Release 15.
const (
	CauseTransportResourceUnavailable = Cause(Transport)<<8 + iota
	CauseTransportUnspecified
)

// The causes of the group nas in Release 15.
const (
	CauseNormalRelease = Cause(NAS)<<8 + iota
	CauseAuthenticationFailure
	CauseDeregister
	CauseNASUnspecified
)

// The causes of the group protocol in Release 15.
const (
	CauseTransferSyntaxError = Cause(Protocol)<<8 + iota
	CauseAbstractSyntaxErrorReject
	CauseAbstractSyntaxErrorIgnoreAndNotify
	CauseMessageNotCompatibleWithReceiverState
	CauseSemanticError
	CauseFalselyConstructedMessage
	CauseProtocolUnspecified
)

// The causes of the group misc in Release 15.
const (
	CauseControlProcessingOverload = Cause(Misc)<<8 + iota
	CauseNotEnoughUserPlaneProcessingResources
	CauseHardwareFailure
	CauseOMIntervention
	CauseUnknownPLMN
	CauseMiscUnspecified
)

var causeGroups = [...]struct {
	name   string
	root   int // how many values come before the extension marker
	values []string
}{
	RadioNetwork: {"radioNetwork", 45, []string{
		"unspecified", "txnrelocoverall-expiry", "successful-handover", "release-due-to-ngran-generated-reason",
		"release-due-to-5gc-generated-reason", "handover-cancelled", "partial-handover",
		"ho-failure-in-target-5GC-ngran-node-or-target-system", "ho-target-not-allowed", "tngrelocoverall-expiry",
		"tngrelocprep-expiry", "cell-not-available", "unknown-targetID", "no-radio-resources-available-in-target-cell",
		"unknown-local-UE-NGAP-ID", "inconsistent-remote-UE-NGAP-ID", "handover-desirable-for-radio-reason",
		"time-critical-handover", "resource-optimisation-handover", "reduce-load-in-serving-cell", "user-inactivity",
		"radio-connection-with-ue-lost", "radio-resources-not-available", "invalid-qos-combination",
		"failure-in-radio-interface-procedure", "interaction-with-other-procedure", "unknown-PDU-session-ID",
		"unknown-qos-flow-ID", "multiple-PDU-session-ID-instances", "multiple-qos-flow-ID-instances",
		"encryption-and-or-integrity-protection-algorithms-not-supported", "ng-intra-system-handover-triggered",
		"ng-inter-system-handover-triggered", "xn-handover-triggered", "not-supported-5QI-value", "ue-context-transfer",
		"ims-voice-eps-fallback-or-rat-fallback-triggered", "up-integrity-protection-not-possible",
		"up-confidentiality-protection-not-possible", "slice-not-supported", "ue-in-rrc-inactive-state-not-reachable",
		"redirection", "resources-not-available-for-the-slice", "ue-max-integrity-protected-data-rate-reason",
		"release-due-to-cn-detected-mobility", "n26-interface-not-available", "release-due-to-pre-emption",
		"multiple-location-reporting-reference-ID-instances", "rsn-not-available-for-the-up", "npn-access-denied",
		"cag-only-access-denied", "insufficient-ue-capabilities", "redcap-ue-not-supported", "unknown-MBS-Session-ID",
		"indicated-MBS-session-area-information-not-served-by-the-gNB", "inconsistent-slice-info-for-the-session",
		"misaligned-association-for-multicast-unicast", "eredcap-ue-not-supported", "two-rx-xr-ue-not-supported",
		"aerial-ue-flight-information-reporting-initiation-failure", "unknown-RAN-AIoT-Device-NGAP-ID",
		"requested-AIoT-service-area-information-not-served-by-the-gNB", "unknown-AIoT-session", "aiot-device-not-reachable",
		"multiple-AIoT-session-ID-instances",
	}},
	Transport: {"transport", 2, []string{
		"transport-resource-unavailable", "unspecified",
	}},
	NAS: {"nas", 4, []string{
		"normal-release", "authentication-failure", "deregister", "unspecified", "uE-not-in-PLMN-serving-area",
		"mobile-IAB-not-authorized", "iAB-not-authorized", "no-aiot-NAS-response",
	}},
	Protocol: {"protocol", 7, []string{
		"transfer-syntax-error", "abstract-syntax-error-reject", "abstract-syntax-error-ignore-and-notify",
		"message-not-compatible-with-receiver-state", "semantic-error", "abstract-syntax-error-falsely-constructed-message",
		"unspecified",
	}},
	Misc: {"misc", 6, []string{
		"control-processing-overload", "not-enough-user-plane-processing-resources", "hardware-failure", "om-intervention",
		"unknown-PLMN-or-SNPN", "unspecified",
	}},
}
