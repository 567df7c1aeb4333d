package capture

import "fmt"

// Stats counts what a [Reader] has met so far.
type Stats struct {
	Frames          int
	NGAPMessages    int
	Ciphered        int // NAS PDUs
	Retransmissions int // SCTP chunks that had been seen before

	Malformed       int // NGAP messages that could not be read to their end
	CutChunks       int // SCTP chunks of NGAP that the snapshot length cut short
	LooseFragments  int // IP and SCTP fragments whose message is not complete
	UnknownLink     int // frames of a link type that the package cannot read
	UnknownLinkType int // the last such type
}

// Warnings says in sentences what had to be left out. Call it at the end of the
// capture, when no fragment can still be completed.
func (s Stats) Warnings() []string {
	var warnings []string
	for _, loss := range []struct {
		count int
		what  string
	}{
		{s.Malformed, "NGAP messages that are malformed"},
		{s.CutChunks, "NGAP messages that were not captured in full (capture with a snapshot length of 0)"},
		{s.LooseFragments, "fragments whose other parts are not in the capture"},
		{s.UnknownLink, fmt.Sprintf("frames of the unsupported link type %d", s.UnknownLinkType)},
	} {
		if loss.count > 0 {
			warnings = append(warnings, fmt.Sprintf("skipped %s: %d", loss.what, loss.count))
		}
	}
	return warnings
}
