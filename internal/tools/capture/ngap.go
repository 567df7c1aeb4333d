package capture

import "github.com/amf-router/amf-router/internal/nas"

// Procedure codes (TS 38.413 9.4.7).
const (
	procDownlinkNASTransport = 4
	procHandoverNotification = 11
	procInitialContextSetup  = 14
	procInitialUEMessage     = 15
	procPathSwitchRequest    = 25
	procSessionModify        = 26
	procSessionRelease       = 28
	procSessionSetup         = 29
	procUplinkNASTransport   = 46
)

// Protocol IE IDs (TS 38.413 9.4.7).
const (
	idAMFUENGAPID       = 10
	idFiveGSTMSI        = 26
	idNASPDU            = 38
	idModifyList        = 64
	idContextSetupList  = 71
	idSetupList         = 74
	idRANUENGAPID       = 85
	idSourceAMFUENGAPID = 100
	idUserLocation      = 121
)

// The first octet of an NGAP-PDU.
const (
	initiatingMessage   = 0x00
	successfulOutcome   = 0x20
	unsuccessfulOutcome = 0x40
)

// location is what matters here of a User Location Information.
type location struct {
	access nas.Access
	tac    nas.TAC
	hasTAC bool
}

// ngapMessage is what matters here of an NGAP message.
type ngapMessage struct {
	procedure byte
	direction Direction
	nasPDUs   [][]byte

	ranID       uint32
	amfID       uint64
	hasAMFID    bool
	tmsi        uint32
	hasTMSI     bool
	location    location
	hasLocation bool
}

func (m *ngapMessage) isHandover() bool {
	return m.procedure == procHandoverNotification || m.procedure == procPathSwitchRequest
}

// decodeNGAP reads an NGAP-PDU in aligned PER. If that is malformed, m holds
// what came before the fault. For a message that neither carries NAS nor moves a
// UE, m is zero.
func decodeNGAP(pdu []byte) (m ngapMessage, ok bool) {
	c := cursor{rest: pdu}
	kind, procedure := c.number(1), byte(c.number(1))
	c.octets(1) // criticality
	body := cursor{rest: c.lengthAndValue()}
	if c.failed || kind != initiatingMessage {
		return m, !c.failed && (kind == successfulOutcome || kind == unsuccessfulOutcome)
	}
	switch procedure {
	case procInitialUEMessage, procUplinkNASTransport, procHandoverNotification, procPathSwitchRequest:
		m.procedure, m.direction = procedure, Uplink
	case procDownlinkNASTransport, procInitialContextSetup, procSessionSetup, procSessionModify, procSessionRelease:
		m.procedure, m.direction = procedure, Downlink
	default:
		return m, true
	}
	body.octets(1) // the extension bit
	ok = true
	for n := body.number(2); n > 0 && !body.failed; n-- {
		id, value := protocolField(&body)
		m.readIE(id, &value)
		ok = ok && !value.failed
	}
	return m, ok && !body.failed
}

// protocolField reads a ProtocolIE-Field or a ProtocolExtensionField.
func protocolField(c *cursor) (id uint64, value cursor) {
	id = c.number(2)
	c.octets(1) // criticality
	return id, cursor{rest: c.lengthAndValue()}
}

func (m *ngapMessage) readIE(id uint64, c *cursor) {
	switch id {
	case idAMFUENGAPID, idSourceAMFUENGAPID:
		m.amfID, m.hasAMFID = c.number(int(c.number(1)>>5)+1), true // three bits of length
	case idRANUENGAPID:
		m.ranID = uint32(c.number(int(c.number(1)>>6) + 1)) // two bits of length
	case idFiveGSTMSI:
		c.octets(3) // preamble, AMF set and AMF pointer
		m.tmsi, m.hasTMSI = uint32(c.number(4)), true
	case idUserLocation:
		m.location, m.hasLocation = readLocation(c), true
	case idNASPDU:
		m.readNASPDU(c)
	case idSetupList, idContextSetupList, idModifyList:
		for n := c.number(1) + 1; n > 0 && !c.failed; n-- {
			m.readSessionItem(c, id != idModifyList)
		}
	}
}

func (m *ngapMessage) readNASPDU(c *cursor) {
	if pdu := c.lengthAndValue(); len(pdu) > 0 {
		m.nasPDUs = append(m.nasPDUs, pdu)
	}
}

// The preamble of a SEQUENCE with two optional components, of which the second
// is its iE-Extensions.
const (
	hasAdditions     = 0x80
	hasFirstOptional = 0x40
	hasIEExtensions  = 0x20
)

// readSessionItem reads an item of a PDU session resource setup or modify list.
func (m *ngapMessage) readSessionItem(c *cursor, withSNSSAI bool) {
	preamble := c.number(1)
	c.octets(1) // PDU session ID
	if preamble&hasFirstOptional != 0 {
		m.readNASPDU(c)
	}
	if withSNSSAI {
		slicePreamble := c.number(2) >> 8 // the SST follows it without alignment
		if slicePreamble&hasFirstOptional != 0 {
			c.octets(3) // SD
		}
		skipExtensions(c, slicePreamble)
	}
	c.lengthAndValue() // the transfer for the RAN
	skipExtensions(c, preamble)
}

func skipExtensions(c *cursor, preamble uint64) {
	if preamble&hasIEExtensions != 0 {
		for n := c.number(2) + 1; n > 0 && !c.failed; n-- {
			protocolField(c)
		}
	}
	if preamble&hasAdditions != 0 { // NGAP grows by iE-Extensions only
		c.fail()
	}
}

// readLocation reads a User Location Information (TS 38.413 9.3.1.16).
func readLocation(c *cursor) location {
	const (
		choiceEUTRA, choiceNR = 0, 1
		extendedCGI           = 0x06
		plmnOctets            = 3
	)
	preamble := c.number(1)
	var cellOctets int // the cell identity, with the TAI's preamble in its padding
	switch preamble >> 6 {
	case choiceEUTRA:
		cellOctets = 4
	case choiceNR:
		cellOctets = 5
	default:
		return location{access: nas.AccessNon3GPP}
	}
	if preamble&extendedCGI != 0 { // no release defines what that would hold
		return location{}
	}
	c.octets(plmnOctets + cellOctets + plmnOctets)
	tac := nas.TAC(c.number(3))
	return location{tac: tac, hasTAC: !c.failed}
}
