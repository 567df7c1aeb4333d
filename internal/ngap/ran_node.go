package ngap

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
)

// NodeType is the kind of a RAN node.
type NodeType uint8

// The alternatives of a Global RAN Node ID.
const (
	GNB NodeType = iota
	NgENB
	N3IWF
)

func (t NodeType) String() string { return nameOf([]string{"gNB", "ng-eNB", "N3IWF"}, t) }

// RANNodeID is a Global RAN Node ID (9.3.1.5). Values compare with ==.
type RANNodeID struct {
	Type NodeType
	PLMN nas.PLMN
	ID   uint32
	Bits uint8 // of the ID: 22 to 32 for a gNB; 18, 20 or 21 for an ng-eNB; 16 for an N3IWF
}

// IsZero reports whether the ID is absent.
func (n RANNodeID) IsZero() bool { return n == RANNodeID{} }

// String returns a form such as "gNB 999-70 1/32": the ID in decimal, then its bits.
func (n RANNodeID) String() string { return fmt.Sprintf("%s %s %d/%d", n.Type, n.PLMN, n.ID, n.Bits) }

func (n *RANNodeID) code(c *coder) {
	nodeType := c.choice(int(n.Type), 3)
	if nodeType == noAlternative {
		return
	}
	store(c, &n.Type, NodeType(nodeType))
	s := c.sequence()
	c.plmn(&n.PLMN)
	switch n.Type {
	case GNB:
		if c.onlyAlternative() {
			integer(c, &n.Bits, 22, 32)
			bitString(c, &n.ID, int(n.Bits))
		}
	case NgENB:
		n.codeSizedID(c, 20, 18, 21)
	case N3IWF:
		n.codeSizedID(c, 16)
	}
	c.end(s)
}

// codeSizedID codes a choice among bit strings of those sizes.
func (n *RANNodeID) codeSizedID(c *coder, sizes ...uint8) {
	if i := c.choice(slices.Index(sizes, n.Bits), len(sizes)); i != noAlternative {
		store(c, &n.Bits, sizes[i])
		bitString(c, &n.ID, int(n.Bits))
	}
}

// Target is the Target ID of a handover (9.3.1.25). It is zero for a target
// outside the NG-RAN.
type Target struct {
	NodeID RANNodeID
	TAI    nas.TAI
}

func (t *Target) code(c *coder) {
	const ranNode = 0
	if c.choice(ranNode, 2, idTargetRNCID) == ranNode {
		s := c.sequence()
		t.NodeID.code(c)
		c.tai(&t.TAI)
		c.end(s)
	}
}

// SupportedTA is a tracking area of a RAN node, with the PLMNs that it broadcasts there.
type SupportedTA struct {
	TAC   nas.TAC
	PLMNs []PLMNSlices
}

func (t *SupportedTA) code(c *coder) {
	s := c.sequence()
	bitString(c, &t.TAC, 24)
	list(c, &t.PLMNs, maxPLMNs, (*PLMNSlices).code)
	c.end(s, idRATInformation)
}

// PLMNSlices is a PLMN with the slices that a RAN node or an AMF supports in it.
type PLMNSlices struct {
	PLMN   nas.PLMN
	Slices []nas.SNSSAI // at least one
}

func (p *PLMNSlices) code(c *coder) {
	s := c.sequence()
	c.plmn(&p.PLMN)
	c.slices(&p.Slices, maxSliceItems)
	// An extended list holds the slices after the first 1,024. A node may serve a
	// non-public network too; a UE that comes through one is refused.
	c.end(s, idExtendedSliceSupportList, idExtendedTAISliceSupportList, idNPNSupport)
}

// slices codes a Slice Support List (9.3.1.17) or an Allowed NSSAI (9.3.1.31).
func (c *coder) slices(items *[]nas.SNSSAI, limit int) {
	list(c, items, limit, func(slice *nas.SNSSAI, c *coder) {
		s := c.sequence()
		c.snssai(slice)
		c.end(s)
	})
}

func (c *coder) snssai(slice *nas.SNSSAI) {
	if !c.decoding && slice.IsZero() {
		c.failf("an S-NSSAI is absent")
	}
	sst, sd, hasSD := slice.SST(), slice.SD(), slice.HasSD()
	s := c.sequence(&hasSD)
	bitString(c, &sst, 8)
	if hasSD {
		bitString(c, &sd, 24)
	}
	c.end(s)
	store(c, slice, nas.NewSNSSAI(sst, pick(hasSD, sd, nas.NoSD)))
}

const maxNameLength = 150

// ValidateName says why a text is no proper AMF Name or RAN Node Name. The
// codec itself checks only the length, since real nodes use other characters.
func ValidateName(name string) error {
	const printable = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 '()+,-./:=?"
	if name == "" || len(name) > maxNameLength {
		return errors.New("a name has 1 to 150 characters")
	}
	for _, r := range name {
		if !strings.ContainsRune(printable, r) {
			return fmt.Errorf("%q is not a letter from A to Z, a digit, a space or one of '()+,-./:=?", r)
		}
	}
	return nil
}

// name codes a PrintableString (SIZE(1..150, ...)).
func (c *coder) name(name *string) {
	text := []byte(*name)
	if c.extended() {
		c.octetString(&text)
	} else {
		length := len(text)
		integer(c, &length, 1, maxNameLength)
		store(c, &text, make([]byte, length))
		c.fixedOctets(text)
	}
	store(c, name, string(text))
}
