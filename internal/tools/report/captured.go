package report

import (
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/routing"
)

// Captured is what the network of a capture did with the payload of a [Result].
type Captured struct {
	Frame   int             `json:"frame"` // of its answer
	Outcome routing.Outcome `json:"outcome"`
	Cause   nas.Cause       `json:"cause,omitempty"`
	SMCause nas.SMCause     `json:"sm_cause,omitempty"`
	Answer  string          `json:"answer"`
	Differs bool            `json:"differs"`
}

func (c *Captured) addTo(b *Block) {
	switch {
	case c == nil:
	case c.Differs:
		b.AddStyled(Caution, "differs", fmt.Sprintf("the captured network did otherwise: %s (frame %d)", c.Answer, c.Frame))
	default:
		b.Add("captured", fmt.Sprintf("%s (frame %d)", c.Answer, c.Frame))
	}
}
