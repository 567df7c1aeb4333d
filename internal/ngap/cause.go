package ngap

// CauseGroup is the layer that a Cause comes from.
type CauseGroup uint8

// The cause groups. One less is the number in an SBI NgApCause (TS 29.571 5.4.4.12).
const (
	RadioNetwork CauseGroup = iota + 1
	Transport
	NAS
	Protocol
	Misc
)

// Cause is a group and a value in it (9.3.1.2). The zero value is absent. A
// value of a later release is kept, so that it can be shown and passed on.
type Cause uint16

// NewCause returns the cause with that number in its group's enumeration.
func NewCause(group CauseGroup, value uint8) Cause { return Cause(group)<<8 | Cause(value) }

// Group returns the cause's group.
func (x Cause) Group() CauseGroup { return CauseGroup(x >> 8) }

// Value returns the cause's number in its group's enumeration.
func (x Cause) Value() uint8 { return uint8(x) }

// String returns a form such as "radioNetwork/user-inactivity".
func (x Cause) String() string {
	if x.Group() < RadioNetwork || x.Group() > Misc {
		return "none"
	}
	group := &causeGroups[x.Group()]
	return group.name + "/" + nameOf(group.values, x.Value())
}

func (x *Cause) code(c *coder) {
	i := c.choice(int(x.Group())-1, int(Misc))
	if i == noAlternative {
		return
	}
	group, value := CauseGroup(i+1), x.Value()
	enumerated(c, &value, 0, uint8(causeGroups[group].root-1), 255)
	if c.understood() {
		store(c, x, NewCause(group, value))
	}
}

// causeIE codes a mandatory Cause. Since its criticality is ignore, a message
// may come without one; repeating that absent cause sends "unspecified".
func (c *coder) causeIE(cause *Cause) {
	if !c.decoding && *cause == 0 {
		cause = new(CauseRadioNetworkUnspecified)
	}
	if c.mandatory(idCause, Ignore) {
		cause.code(c)
	}
}
