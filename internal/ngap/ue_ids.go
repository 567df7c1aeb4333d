package ngap

// AMFUENGAPID is the AMF's name for a UE's connection, of 40 bits (9.3.3.1).
type AMFUENGAPID uint64

// MaxAMFUENGAPID is the highest AMF UE NGAP ID.
const MaxAMFUENGAPID AMFUENGAPID = 1<<40 - 1

// RANUENGAPID is the RAN node's name for a UE's connection (9.3.3.2).
type RANUENGAPID uint32

// UEIDs name a UE-associated logical NG-connection at both of its ends.
type UEIDs struct {
	AMF AMFUENGAPID
	RAN RANUENGAPID
}

// OptionalIDs are UEIDs of which either may be absent.
type OptionalIDs struct {
	AMF            AMFUENGAPID
	RAN            RANUENGAPID
	HasAMF, HasRAN bool
}

// Optional returns both IDs as present.
func (ids UEIDs) Optional() OptionalIDs { return OptionalIDs{ids.AMF, ids.RAN, true, true} }

// IDsOf returns the IDs in a message: none if it is about no single UE.
func IDsOf(m Message) OptionalIDs {
	switch m := m.(type) {
	case *InitialUEMessage:
		return OptionalIDs{RAN: m.RAN, HasRAN: true}
	case *HandoverRequest:
		return OptionalIDs{AMF: m.AMF, HasAMF: true}
	case *HandoverFailure:
		return OptionalIDs{AMF: m.AMF, HasAMF: true}
	case *UEContextReleaseCommand:
		return OptionalIDs{m.AMF, m.RAN, true, !m.AMFIDOnly}
	case *ErrorIndication:
		return m.OptionalIDs
	case interface{ Optional() OptionalIDs }:
		return m.Optional()
	}
	return OptionalIDs{}
}

func (c *coder) amfID(id *AMFUENGAPID) {
	integer(c, id, 0, uint64(MaxAMFUENGAPID))
	c.seen.AMF, c.seen.HasAMF = *id, c.err == nil
}

func (c *coder) ranID(id *RANUENGAPID) {
	integer(c, id, 0, 1<<32-1)
	c.seen.RAN, c.seen.HasRAN = *id, c.err == nil
}

// ueIDs codes the two IEs that begin most UE-associated messages.
func (c *coder) ueIDs(ids *UEIDs, criticality Criticality) {
	if c.mandatory(idAMFUENGAPID, criticality) {
		c.amfID(&ids.AMF)
	}
	if c.mandatory(idRANUENGAPID, criticality) {
		c.ranID(&ids.RAN)
	}
}

// ueNGAPIDs codes the choice between both IDs and the AMF's alone.
func (c *coder) ueNGAPIDs(ids *UEIDs, amfOnly *bool) {
	const pair, single = 0, 1
	switch c.choice(pick(*amfOnly, single, pair), 2) {
	case pair:
		s := c.sequence()
		c.amfID(&ids.AMF)
		c.ranID(&ids.RAN)
		c.end(s)
	case single:
		c.amfID(&ids.AMF)
		c.set(amfOnly)
	}
}

// resetType codes the choice between the whole interface and a part of it.
func (c *coder) resetType(connections *[]OptionalIDs) {
	const whole, part = 0, 1
	switch c.choice(pick(len(*connections) > 0, part, whole), 2) {
	case whole:
		c.singleValue()
	case part:
		c.connections(connections)
	}
}

// connections codes a UE-associated Logical NG-connection List (9.3.3.25).
func (c *coder) connections(connections *[]OptionalIDs) {
	longList(c, connections, maxConnectionsToReset, func(ids *OptionalIDs, c *coder) {
		s := c.sequence(&ids.HasAMF, &ids.HasRAN)
		if ids.HasAMF {
			integer(c, &ids.AMF, 0, uint64(MaxAMFUENGAPID))
		}
		if ids.HasRAN {
			integer(c, &ids.RAN, 0, 1<<32-1)
		}
		c.end(s)
	})
}
