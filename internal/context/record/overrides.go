package record

import (
	"maps"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

func overridesFields(c *coder, o *uectx.Overrides) {
	list(c, 1, &o.Congestion, congestionFields)
	list(c, 2, &o.DrainedSMFs, textMember)
	tracedUEs(c, 3, &o.Traced)
}

func congestionFields(c *coder, g *uectx.Congestion) {
	text(c, 1, &g.DNN)
	snssai(c, 2, &g.SNSSAI)
	duration(c, 3, &g.BackOff)
	boolean(c, 4, &g.UserData)
	instant(c, 5, &g.Until)
}

type trace struct {
	ue    nf.UEID
	until time.Time
}

func traceFields(c *coder, t *trace) {
	text(c, 1, &t.ue)
	instant(c, 2, &t.until)
}

// tracedUEs is a map, kept as a list in the order of its keys.
func tracedUEs(c *coder, tag uint64, traced *map[nf.UEID]time.Time) {
	var traces []trace
	for _, ue := range slices.Sorted(maps.Keys(*traced)) {
		traces = append(traces, trace{ue, (*traced)[ue]})
	}
	list(c, tag, &traces, traceFields)
	if c.reading && len(traces) > 0 {
		*traced = make(map[nf.UEID]time.Time, len(traces))
		for _, t := range traces {
			(*traced)[t.ue] = t.until
		}
	}
}
