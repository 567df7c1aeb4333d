package nas

// The IEIs of the messages. One number may mean different IEs in different messages.
const (
	ieiPDUSessionID          = 0x12
	ieiAdditionalInformation = 0x24
	ieiReleaseAssistance     = 0xf0

	// UL NAS TRANSPORT (8.2.10).
	ieiOldPDUSessionID      = 0x59
	ieiRequestType          = 0x80
	ieiSNSSAI               = 0x22
	ieiDNN                  = 0x25
	ieiMAInformation        = 0xa0
	ieiPathSwitching        = 0x4e
	ieiAlternativeSNSSAI    = 0x5a
	ieiContainerInformation = 0x90

	// DL NAS TRANSPORT (8.2.11).
	ieiCause      = 0x58
	ieiBackOff    = 0x37
	ieiLowerBound = 0x3a

	// CONTROL PLANE SERVICE REQUEST (8.2.30).
	ieiSmallData               = 0x6f
	ieiPayloadContainerType    = 0x80
	ieiPayloadContainer        = 0x7b
	ieiPDUSessionStatus        = 0x50
	ieiUplinkDataStatus        = 0x40
	ieiNASMessageContainer     = 0x71
	ieiAllowedPDUSessionStatus = 0x25
	ieiUERequestType           = 0x29
	ieiPagingRestriction       = 0x28
)

// The IEs that several messages have.
var (
	specPDUSessionID          = ieSpec{ieiPDUSessionID, formatTV, "PDU session ID"}
	specAdditionalInformation = ieSpec{ieiAdditionalInformation, formatTLV, "Additional information"}
	specReleaseAssistance     = ieSpec{ieiReleaseAssistance, formatHalf, "Release assistance indication"}
)
