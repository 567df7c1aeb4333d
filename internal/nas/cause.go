package nas

import "strconv"

// Cause is a 5GMM cause (9.11.3.2). Zero is absent.
type Cause uint8

// The 5GMM causes of NAS transport.
const (
	CauseCongestion                     Cause = 22
	CauseRestrictedServiceArea          Cause = 28
	CauseLADNNotAvailable               Cause = 43
	CauseMaximumPDUSessionsReached      Cause = 65
	CauseInsufficientResourcesSliceDNN  Cause = 67
	CauseInsufficientResourcesSlice     Cause = 69
	CausePLMNNotAllowedAtLocation       Cause = 78
	CauseUASServicesNotAllowed          Cause = 79
	CausePayloadNotForwarded            Cause = 90
	CauseDNNNotSupportedOrSubscribed    Cause = 91
	CauseInsufficientUserPlaneResources Cause = 92
	CauseUserPlanePositioningNotAllowed Cause = 94
	CauseInvalidMandatoryInformation    Cause = 96
	CauseMessageTypeNotImplemented      Cause = 97
	CauseConditionalIEError             Cause = 100
	CauseProtocolError                  Cause = 111
)

var causeNames = map[Cause]string{
	CauseCongestion:                     "congestion",
	CauseRestrictedServiceArea:          "restricted service area",
	CauseLADNNotAvailable:               "LADN not available",
	CauseMaximumPDUSessionsReached:      "maximum number of PDU sessions reached",
	CauseInsufficientResourcesSliceDNN:  "insufficient resources for specific slice and DNN",
	CauseInsufficientResourcesSlice:     "insufficient resources for specific slice",
	CausePLMNNotAllowedAtLocation:       "PLMN not allowed to operate at the present UE location",
	CauseUASServicesNotAllowed:          "UAS services not allowed",
	CausePayloadNotForwarded:            "payload was not forwarded",
	CauseDNNNotSupportedOrSubscribed:    "DNN not supported or not subscribed in the slice",
	CauseInsufficientUserPlaneResources: "insufficient user-plane resources for the PDU session",
	CauseUserPlanePositioningNotAllowed: "user plane positioning not authorized",
	CauseInvalidMandatoryInformation:    "invalid mandatory information",
	CauseMessageTypeNotImplemented:      "message type non-existent or not implemented",
	CauseConditionalIEError:             "conditional IE error",
	CauseProtocolError:                  "protocol error, unspecified",
}

// Name returns the cause's meaning, or "" if NAS transport does not use it.
func (c Cause) Name() string { return causeNames[c] }

// String returns number and meaning, as in "#22 congestion".
func (c Cause) String() string {
	number := "#" + strconv.Itoa(int(c))
	if name := c.Name(); name != "" {
		return number + " " + name
	}
	return number
}
