package report

import (
	"cmp"
	"fmt"
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
)

// congestion is an entry of congestion control, with the keys of the configuration.
type congestion struct {
	DNN     string     `json:"dnn,omitempty"`
	SNSSAI  nas.SNSSAI `json:"snssai,omitzero"`
	BackOff Duration   `json:"back_off,omitempty"`
	Cause   nas.Cause  `json:"cause"`
	Source  string     `json:"source"` // configured or run_time
}

func congestionFrom(source string) func(*pb.Congestion) congestion {
	return func(m *pb.Congestion) congestion {
		c := congestion{DNN: m.Dnn, SNSSAI: snssaiOf(m.Snssai), BackOff: Duration(m.BackOff.AsDuration()), Source: source}
		switch {
		case c.SNSSAI.IsZero():
			c.Cause = nas.CauseCongestion
		case c.DNN == "":
			c.Cause = nas.CauseInsufficientResourcesSlice
		default:
			c.Cause = nas.CauseInsufficientResourcesSliceDNN
		}
		return c
	}
}

func (c congestion) cells() []string {
	return []string{c.DNN, c.SNSSAI.String(), fmt.Sprintf("#%d", uint8(c.Cause)), cmp.Or(given("%v", c.BackOff), "the policy's"), c.Source}
}

// Congestion writes the congestion control in force. Its JSON is {"congestion":[...]}.
func (p *Printer) Congestion(m *pb.ListCongestionResponse) error {
	rows := slices.Concat(convert.Each(m.Configured, congestionFrom("configured")), convert.Each(m.AtRunTime, congestionFrom("run_time")))
	return writeTable(p, "congestion", table{"DNN\tSLICE\tCAUSE\tBACK-OFF\tSOURCE", "Nothing is congested."}, rows)
}

// CongestionSet writes that congestion control has been started.
func (p *Printer) CongestionSet(m *pb.Congestion) error {
	c := congestionFrom("run_time")(m)
	return p.Done(c, "Requests for %s now get %v.", joinGiven(" in ", given("DNN %q", c.DNN), given("slice %v", c.SNSSAI)), c.Cause)
}

type smf struct {
	ID         string `json:"id"`
	InstanceID string `json:"instance_id,omitempty"`
	URL        string `json:"url,omitempty"`
	Source     string `json:"source"`
	Priority   uint32 `json:"priority"`
	Capacity   uint32 `json:"capacity"`
	Drained    bool   `json:"drained,omitempty"`
	Sessions   uint64 `json:"sessions"`
}

func (s smf) cells() []string {
	state := cmp.Or(when(s.Drained, "drained"), when(s.Source == "sessions", "gone"), "selectable")
	return []string{s.ID, state, fmt.Sprint(s.Sessions), fmt.Sprint(s.Priority), fmt.Sprint(s.Capacity), s.Source, s.URL}
}

// SMFs writes the SMFs that a service knows. Their JSON is {"smfs":[...]}.
func (p *Printer) SMFs(smfs []*pb.SMF) error {
	text := table{"ID\tSTATE\tSESSIONS\tPRIORITY\tCAPACITY\tSOURCE\tURL", "No SMF is configured or discovered."}
	return writeTable(p, "smfs", text, convert.Each(smfs, func(m *pb.SMF) smf {
		return smf{m.Id, m.InstanceId, m.Url, enumName(m.Source, "NF_SOURCE_"), m.Priority, m.Capacity, m.Drained, m.Sessions}
	}))
}
