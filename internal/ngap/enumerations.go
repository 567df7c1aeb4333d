package ngap

import (
	"math/bits"
	"slices"
	"strconv"
	"time"
)

// EstablishmentCause is why the UE set up its RRC connection (9.3.1.111). The
// zero value is absent, or of a later release; it is sent as MOSignalling.
type EstablishmentCause uint8

// The RRC establishment causes.
const (
	Emergency EstablishmentCause = iota + 1
	HighPriorityAccess
	MTAccess
	MOSignalling
	MOData
	MOVoiceCall
	MOVideoCall
	MOSMS
	MPSPriorityAccess
	MCSPriorityAccess
	NotAvailable
	MOExceptionData
)

var establishmentCauseNames = []string{
	"unknown", "emergency", "highPriorityAccess", "mt-Access", "mo-Signalling", "mo-Data", "mo-VoiceCall", "mo-VideoCall",
	"mo-SMS", "mps-PriorityAccess", "mcs-PriorityAccess", "notAvailable", "mo-ExceptionData",
}

func (e EstablishmentCause) String() string { return nameOf(establishmentCauseNames, e) }

func (e *EstablishmentCause) code(c *coder) {
	if !c.decoding && *e == 0 {
		e = new(MOSignalling)
	}
	enumerated(c, e, Emergency, MCSPriorityAccess, MOExceptionData)
}

// PagingDRX is a paging cycle of 32, 64, 128 or 256 radio frames (9.3.1.90).
// The zero value is absent.
type PagingDRX uint16

func (d *PagingDRX) code(c *coder) {
	exponent := bits.Len16(uint16(pick(*d == 0, 128, *d))) - 1
	enumerated(c, &exponent, 5, 8, 8)
	if c.understood() {
		store(c, d, 1<<exponent)
	}
}

// HandoverType says between which systems a handover is (9.3.1.22).
type HandoverType uint8

// The handover types.
const (
	Intra5GS HandoverType = iota
	FiveGSToEPS
	EPSTo5GS
	FiveGSToUTRAN
)

func (t HandoverType) String() string {
	return nameOf([]string{"intra5gs", "fivegs-to-eps", "eps-to-5gs", "fivegs-to-utran"}, t)
}

func (t *HandoverType) code(c *coder) { enumerated(c, t, Intra5GS, EPSTo5GS, FiveGSToUTRAN) }

// OverloadAction is the traffic that a RAN node is to refuse (9.3.1.105). The
// zero value is absent.
type OverloadAction uint8

// The overload actions.
const (
	RejectNonEmergencyMOData OverloadAction = iota + 1
	RejectSignalling
	PermitEmergencyAndMTOnly
	PermitHighPriorityAndMTOnly
)

func (a *OverloadAction) code(c *coder) {
	if c.onlyAlternative() {
		enumerated(c, a, RejectNonEmergencyMOData, PermitHighPriorityAndMTOnly, PermitHighPriorityAndMTOnly)
	}
}

var timesToWait = []time.Duration{time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second, 20 * time.Second, time.Minute}

func (c *coder) timeToWait(d *time.Duration) {
	i, _ := slices.BinarySearch(timesToWait, min(*d, time.Minute))
	enumerated(c, &i, 0, len(timesToWait)-1, len(timesToWait)-1)
	if c.understood() {
		store(c, d, timesToWait[i])
	}
}

// singleValue codes an enumeration that has one value.
func (c *coder) singleValue() { enumerated(c, new(int), 0, 0, 0) }

// flagIE codes an optional IE that says yes by its presence.
func (c *coder) flagIE(id IEID, criticality Criticality, flag *bool) {
	if c.optional(id, criticality, *flag) {
		c.singleValue()
		store(c, flag, c.understood())
	}
}

// nameOf returns a value's name, or else its number.
func nameOf[T ~uint8](names []string, value T) string {
	if int(value) < len(names) {
		return names[value]
	}
	return strconv.Itoa(int(value))
}
