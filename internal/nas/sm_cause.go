package nas

// SMCause is a 5GSM cause (9.11.4.2). Zero is absent.
type SMCause uint8

// The 5GSM causes.
const (
	SMCauseOperatorBarring               SMCause = 8
	SMCauseInsufficientResources         SMCause = 26
	SMCauseUnknownDNN                    SMCause = 27
	SMCauseUnknownSessionType            SMCause = 28
	SMCauseAuthenticationFailed          SMCause = 29
	SMCauseUnspecified                   SMCause = 31
	SMCauseOptionNotSupported            SMCause = 32
	SMCauseOptionNotSubscribed           SMCause = 33
	SMCausePTIInUse                      SMCause = 35
	SMCauseRegularDeactivation           SMCause = 36
	SMCauseQoSNotAccepted                SMCause = 37
	SMCauseNetworkFailure                SMCause = 38
	SMCauseReactivationRequested         SMCause = 39
	SMCauseTFTSemanticError              SMCause = 41
	SMCauseTFTSyntaxError                SMCause = 42
	SMCauseInvalidSessionID              SMCause = 43
	SMCauseFilterSemanticError           SMCause = 44
	SMCauseFilterSyntaxError             SMCause = 45
	SMCauseOutOfLADNArea                 SMCause = 46
	SMCausePTIMismatch                   SMCause = 47
	SMCauseIPv4Only                      SMCause = 50
	SMCauseIPv6Only                      SMCause = 51
	SMCauseNoSuchSession                 SMCause = 54
	SMCauseIPv4v6Only                    SMCause = 57
	SMCauseUnstructuredOnly              SMCause = 58
	SMCauseUnsupported5QI                SMCause = 59
	SMCauseEthernetOnly                  SMCause = 61
	SMCauseInsufficientResourcesSliceDNN SMCause = 67
	SMCauseUnsupportedSSCMode            SMCause = 68
	SMCauseInsufficientResourcesSlice    SMCause = 69
	SMCauseUnknownDNNInSlice             SMCause = 70
	SMCauseInvalidPTI                    SMCause = 81
	SMCauseIntegrityRateTooLow           SMCause = 82
	SMCauseQoSSemanticError              SMCause = 83
	SMCauseQoSSyntaxError                SMCause = 84
	SMCauseInvalidMappedBearer           SMCause = 85
	SMCauseUASServicesNotAllowed         SMCause = 86
	SMCauseSemanticallyIncorrect         SMCause = 95
	SMCauseInvalidMandatoryInformation   SMCause = 96
	SMCauseMessageTypeNotImplemented     SMCause = 97
	SMCauseMessageTypeNotCompatible      SMCause = 98
	SMCauseIENotImplemented              SMCause = 99
	SMCauseConditionalIEError            SMCause = 100
	SMCauseMessageNotCompatible          SMCause = 101
	SMCauseProtocolError                 SMCause = 111
)

var smCauseNames = map[SMCause]string{
	SMCauseOperatorBarring:               "operator determined barring",
	SMCauseInsufficientResources:         "insufficient resources",
	SMCauseUnknownDNN:                    "missing or unknown DNN",
	SMCauseUnknownSessionType:            "unknown PDU session type",
	SMCauseAuthenticationFailed:          "user authentication or authorization failed",
	SMCauseUnspecified:                   "request rejected, unspecified",
	SMCauseOptionNotSupported:            "service option not supported",
	SMCauseOptionNotSubscribed:           "requested service option not subscribed",
	SMCausePTIInUse:                      "PTI already in use",
	SMCauseRegularDeactivation:           "regular deactivation",
	SMCauseQoSNotAccepted:                "5GS QoS not accepted",
	SMCauseNetworkFailure:                "network failure",
	SMCauseReactivationRequested:         "reactivation requested",
	SMCauseTFTSemanticError:              "semantic error in the TFT operation",
	SMCauseTFTSyntaxError:                "syntactical error in the TFT operation",
	SMCauseInvalidSessionID:              "invalid PDU session identity",
	SMCauseFilterSemanticError:           "semantic errors in packet filter(s)",
	SMCauseFilterSyntaxError:             "syntactical error in packet filter(s)",
	SMCauseOutOfLADNArea:                 "out of LADN service area",
	SMCausePTIMismatch:                   "PTI mismatch",
	SMCauseIPv4Only:                      "PDU session type IPv4 only allowed",
	SMCauseIPv6Only:                      "PDU session type IPv6 only allowed",
	SMCauseNoSuchSession:                 "PDU session does not exist",
	SMCauseIPv4v6Only:                    "PDU session type IPv4v6 only allowed",
	SMCauseUnstructuredOnly:              "PDU session type Unstructured only allowed",
	SMCauseUnsupported5QI:                "unsupported 5QI value",
	SMCauseEthernetOnly:                  "PDU session type Ethernet only allowed",
	SMCauseInsufficientResourcesSliceDNN: "insufficient resources for specific slice and DNN",
	SMCauseUnsupportedSSCMode:            "not supported SSC mode",
	SMCauseInsufficientResourcesSlice:    "insufficient resources for specific slice",
	SMCauseUnknownDNNInSlice:             "missing or unknown DNN in a slice",
	SMCauseInvalidPTI:                    "invalid PTI value",
	SMCauseIntegrityRateTooLow:           "maximum data rate per UE for user-plane integrity protection is too low",
	SMCauseQoSSemanticError:              "semantic error in the QoS operation",
	SMCauseQoSSyntaxError:                "syntactical error in the QoS operation",
	SMCauseInvalidMappedBearer:           "invalid mapped EPS bearer identity",
	SMCauseUASServicesNotAllowed:         "UAS services not allowed",
	SMCauseSemanticallyIncorrect:         "semantically incorrect message",
	SMCauseInvalidMandatoryInformation:   "invalid mandatory information",
	SMCauseMessageTypeNotImplemented:     "message type non-existent or not implemented",
	SMCauseMessageTypeNotCompatible:      "message type not compatible with the protocol state",
	SMCauseIENotImplemented:              "information element non-existent or not implemented",
	SMCauseConditionalIEError:            "conditional IE error",
	SMCauseMessageNotCompatible:          "message not compatible with the protocol state",
	SMCauseProtocolError:                 "protocol error, unspecified",
}

// Name returns the cause's meaning, or "" if it has none.
func (c SMCause) Name() string { return smCauseNames[c] }

// String returns number and meaning, as in "#27 missing or unknown DNN".
func (c SMCause) String() string { return causeText(uint8(c), c.Name()) }

// SMCauseOf returns the cause of a 5GSM message in which that follows the
// header: a reject, a release command or a status. Of any other payload it is zero.
func SMCauseOf(container PayloadContainerType, payload []byte) SMCause {
	switch SMTypeOf(container, payload) {
	case SMEstablishmentReject, SMModificationReject, SMModificationCommandReject, SMReleaseReject, SMReleaseCommand, SMStatus:
		if len(payload) > SMHeaderLength {
			return SMCause(payload[SMHeaderLength])
		}
	default:
	}
	return 0
}
