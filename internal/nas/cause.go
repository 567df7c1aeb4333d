package nas

import "strconv"

// Cause is a 5GMM cause (9.11.3.2). Zero is absent.
type Cause uint8

// The 5GMM causes.
const (
	CauseIllegalUE                      Cause = 3
	CausePEINotAccepted                 Cause = 5
	CauseIllegalME                      Cause = 6
	CauseServicesNotAllowed             Cause = 7
	CauseIdentityNotDerived             Cause = 9
	CauseImplicitlyDeregistered         Cause = 10
	CausePLMNNotAllowed                 Cause = 11
	CauseTrackingAreaNotAllowed         Cause = 12
	CauseRoamingNotAllowed              Cause = 13
	CauseNoSuitableCells                Cause = 15
	CauseMACFailure                     Cause = 20
	CauseSynchFailure                   Cause = 21
	CauseCongestion                     Cause = 22
	CauseSecurityCapabilitiesMismatch   Cause = 23
	CauseSecurityModeRejected           Cause = 24
	CauseNon5GAuthentication            Cause = 26
	CauseN1ModeNotAllowed               Cause = 27
	CauseRestrictedServiceArea          Cause = 28
	CauseRedirectionToEPC               Cause = 31
	CauseIABNotAuthorized               Cause = 36
	CauseLADNNotAvailable               Cause = 43
	CauseNoNetworkSlices                Cause = 62
	CauseMaximumPDUSessionsReached      Cause = 65
	CauseInsufficientResourcesSliceDNN  Cause = 67
	CauseInsufficientResourcesSlice     Cause = 69
	CauseNgKSIInUse                     Cause = 71
	CauseNon3GPPAccessNotAllowed        Cause = 72
	CauseServingNetworkNotAuthorized    Cause = 73
	CauseTemporarilyNotAuthorizedSNPN   Cause = 74
	CausePermanentlyNotAuthorizedSNPN   Cause = 75
	CauseNotAuthorizedForCAG            Cause = 76
	CauseWirelineAreaNotAllowed         Cause = 77
	CausePLMNNotAllowedAtLocation       Cause = 78
	CauseUASServicesNotAllowed          Cause = 79
	CauseDisasterRoamingNotAllowed      Cause = 80
	CauseN3IWFNotCompatible             Cause = 81
	CauseTNGFNotCompatible              Cause = 82
	CausePayloadNotForwarded            Cause = 90
	CauseDNNNotSupportedOrSubscribed    Cause = 91
	CauseInsufficientUserPlaneResources Cause = 92
	CauseOnboardingTerminated           Cause = 93
	CauseUserPlanePositioningNotAllowed Cause = 94
	CauseSemanticallyIncorrect          Cause = 95
	CauseInvalidMandatoryInformation    Cause = 96
	CauseMessageTypeNotImplemented      Cause = 97
	CauseMessageTypeNotCompatible       Cause = 98
	CauseIENotImplemented               Cause = 99
	CauseConditionalIEError             Cause = 100
	CauseMessageNotCompatible           Cause = 101
	CauseProtocolError                  Cause = 111
)

var causeNames = map[Cause]string{
	CauseIllegalUE:                      "illegal UE",
	CausePEINotAccepted:                 "PEI not accepted",
	CauseIllegalME:                      "illegal ME",
	CauseServicesNotAllowed:             "5GS services not allowed",
	CauseIdentityNotDerived:             "UE identity cannot be derived by the network",
	CauseImplicitlyDeregistered:         "implicitly de-registered",
	CausePLMNNotAllowed:                 "PLMN not allowed",
	CauseTrackingAreaNotAllowed:         "tracking area not allowed",
	CauseRoamingNotAllowed:              "roaming not allowed in this tracking area",
	CauseNoSuitableCells:                "no suitable cells in tracking area",
	CauseMACFailure:                     "MAC failure",
	CauseSynchFailure:                   "synch failure",
	CauseCongestion:                     "congestion",
	CauseSecurityCapabilitiesMismatch:   "UE security capabilities mismatch",
	CauseSecurityModeRejected:           "security mode rejected, unspecified",
	CauseNon5GAuthentication:            "non-5G authentication unacceptable",
	CauseN1ModeNotAllowed:               "N1 mode not allowed",
	CauseRestrictedServiceArea:          "restricted service area",
	CauseRedirectionToEPC:               "redirection to EPC required",
	CauseIABNotAuthorized:               "IAB-node operation not authorized",
	CauseLADNNotAvailable:               "LADN not available",
	CauseNoNetworkSlices:                "no network slices available",
	CauseMaximumPDUSessionsReached:      "maximum number of PDU sessions reached",
	CauseInsufficientResourcesSliceDNN:  "insufficient resources for specific slice and DNN",
	CauseInsufficientResourcesSlice:     "insufficient resources for specific slice",
	CauseNgKSIInUse:                     "ngKSI already in use",
	CauseNon3GPPAccessNotAllowed:        "non-3GPP access to 5GCN not allowed",
	CauseServingNetworkNotAuthorized:    "serving network not authorized",
	CauseTemporarilyNotAuthorizedSNPN:   "temporarily not authorized for this SNPN",
	CausePermanentlyNotAuthorizedSNPN:   "permanently not authorized for this SNPN",
	CauseNotAuthorizedForCAG:            "not authorized for this CAG or authorized for CAG cells only",
	CauseWirelineAreaNotAllowed:         "wireline access area not allowed",
	CausePLMNNotAllowedAtLocation:       "PLMN not allowed to operate at the present UE location",
	CauseUASServicesNotAllowed:          "UAS services not allowed",
	CauseDisasterRoamingNotAllowed:      "disaster roaming for the determined PLMN with disaster condition not allowed",
	CauseN3IWFNotCompatible:             "selected N3IWF is not compatible with the allowed NSSAI",
	CauseTNGFNotCompatible:              "selected TNGF is not compatible with the allowed NSSAI",
	CausePayloadNotForwarded:            "payload was not forwarded",
	CauseDNNNotSupportedOrSubscribed:    "DNN not supported or not subscribed in the slice",
	CauseInsufficientUserPlaneResources: "insufficient user-plane resources for the PDU session",
	CauseOnboardingTerminated:           "onboarding services terminated",
	CauseUserPlanePositioningNotAllowed: "user plane positioning not authorized",
	CauseSemanticallyIncorrect:          "semantically incorrect message",
	CauseInvalidMandatoryInformation:    "invalid mandatory information",
	CauseMessageTypeNotImplemented:      "message type non-existent or not implemented",
	CauseMessageTypeNotCompatible:       "message type not compatible with the protocol state",
	CauseIENotImplemented:               "information element non-existent or not implemented",
	CauseConditionalIEError:             "conditional IE error",
	CauseMessageNotCompatible:           "message not compatible with the protocol state",
	CauseProtocolError:                  "protocol error, unspecified",
}

// Name returns the cause's meaning, or "" if it has none.
func (c Cause) Name() string { return causeNames[c] }

// String returns number and meaning, as in "#22 congestion".
func (c Cause) String() string { return causeText(uint8(c), c.Name()) }

func causeText(value uint8, name string) string {
	number := "#" + strconv.Itoa(int(value))
	if name != "" {
		return number + " " + name
	}
	return number
}
