package report

import (
	"cmp"
	"fmt"
	"slices"
	"time"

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
	Until   time.Time  `json:"until,omitzero"`
}

func congestionFrom(source string) func(*pb.Congestion) congestion {
	return func(m *pb.Congestion) congestion {
		c := congestion{DNN: m.Dnn, SNSSAI: snssaiOf(m.Snssai), BackOff: Duration(m.BackOff.AsDuration()), Source: source}
		if m.EndTime != nil {
			c.Until = m.EndTime.AsTime().Truncate(time.Second)
		}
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
	return []string{c.DNN, c.SNSSAI.String(), fmt.Sprintf("#%d", uint8(c.Cause)), cmp.Or(given("%v", c.BackOff), "the policy's"), c.Source, c.end()}
}

func (c congestion) end() string { return when(!c.Until.IsZero(), c.Until.Format(time.RFC3339)) }

// Congestion writes the congestion control in force. Its JSON is {"congestion":[...]}.
func (p *Printer) Congestion(m *pb.ListCongestionResponse) error {
	rows := slices.Concat(convert.Each(m.Configured, congestionFrom("configured")), convert.Each(m.AtRunTime, congestionFrom("run_time")))
	return writeTable(p, "congestion", table{"DNN\tSLICE\tCAUSE\tBACK-OFF\tSOURCE\tUNTIL", "Nothing is congested."}, rows)
}

// CongestionSet writes that congestion control has been started.
func (p *Printer) CongestionSet(m *pb.Congestion) error {
	c := congestionFrom("run_time")(m)
	return p.Done(c, "Requests for %s now get %v%s.", joinGiven(" in ", given("DNN %q", c.DNN), given("slice %v", c.SNSSAI)), c.Cause, given(", until %s", c.end()))
}

type smf struct {
	ID          string `json:"id"`
	InstanceID  string `json:"instance_id,omitempty"`
	URL         string `json:"url,omitempty"`
	Source      string `json:"source"`
	Priority    uint32 `json:"priority"`
	Capacity    uint32 `json:"capacity"`
	Drained     bool   `json:"drained,omitempty"`
	Sessions    uint64 `json:"sessions"`
	Releasing   bool   `json:"releasing,omitempty"`
	Unreachable string `json:"unreachable,omitempty"`
}

func (s smf) cells() []string {
	state := cmp.Or(joinGiven(", ", when(s.Drained, "drained"), when(s.Releasing, "releasing"), when(s.Source == "sessions", "gone"), when(s.Unreachable != "", "unreachable")), "selectable")
	return []string{s.ID, state, fmt.Sprint(s.Sessions), fmt.Sprint(s.Priority), fmt.Sprint(s.Capacity), s.Source, s.URL}
}

// SMFs writes the SMFs that a service knows. Their JSON is {"smfs":[...]}.
func (p *Printer) SMFs(smfs []*pb.SMF) error {
	text := table{"ID\tSTATE\tSESSIONS\tPRIORITY\tCAPACITY\tSOURCE\tURL", "No SMF is configured or discovered."}
	rows := convert.Each(smfs, func(m *pb.SMF) smf {
		return smf{m.Id, m.InstanceId, m.Url, enumName(m.Source, "NF_SOURCE_"), m.Priority, m.Capacity, m.Drained, m.Sessions, m.Releasing, m.Unreachable}
	})
	err := writeTable(p, "smfs", text, rows)
	for _, row := range rows {
		if err == nil && !p.json && row.Unreachable != "" {
			_, err = fmt.Fprintf(p.w, "\n%s\n", Safe(row.ID+" is unreachable: "+row.Unreachable))
		}
	}
	return err
}
