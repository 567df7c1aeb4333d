package doctor

import (
	"fmt"
	"strings"

	"github.com/amf-router/amf-router/internal/tools/report"
)

// Check names what a finding is about. That of an NF is its type, such as "SMF".
type Check string

// The checks.
const (
	CheckConfig       Check = "config"
	CheckService      Check = "service"
	CheckRedis        Check = "Redis"
	CheckTLS          Check = "TLS"
	CheckN2           Check = "N2"
	CheckGNB          Check = "gNB"
	CheckAdvertise    Check = "advertise"
	CheckSCP          Check = "SCP"
	CheckNRF          Check = "NRF"
	CheckSubscription Check = "subscription"
	CheckSession      Check = "session"
	CheckTrial        Check = "trial session"
)

// Status is the verdict of a finding.
type Status string

// The verdicts.
const (
	OK      Status = "ok"
	Skipped Status = "skipped"
	Warning Status = "warning"
	Failed  Status = "failed"
)

// A Finding is the result of one check of one thing.
type Finding struct {
	Check   Check  `json:"check"`
	Subject string `json:"subject,omitempty"`
	Status  Status `json:"status"`
	Detail  string `json:"detail"`
	// Fix says what to change. Every failure has one.
	Fix string `json:"fix,omitempty"`
}

// with returns the finding about the same thing with a verdict.
func (f Finding) with(status Status, detail, fix string) Finding {
	f.Status, f.Detail, f.Fix = status, detail, fix
	return f
}

func (f Finding) ok(detail string) Finding { return f.with(OK, detail, "") }

// Report is the findings of a run, in the order of the checks.
type Report struct {
	// Healthy is set if nothing failed.
	Healthy  bool      `json:"healthy"`
	Findings []Finding `json:"findings"`
}

func (r *Report) add(findings ...Finding) { r.Findings = append(r.Findings, findings...) }

// Count returns how many findings have a status.
func (r Report) Count(status Status) (count int) {
	for _, f := range r.Findings {
		if f.Status == status {
			count++
		}
	}
	return count
}

var styles = map[Status]report.Style{Skipped: report.Faint, Warning: report.Caution, Failed: report.Bad}

// Block implements [report.Item].
func (r Report) Block() report.Block {
	b := report.Block{Title: "HEALTHY", Style: report.Good}
	if !r.Healthy {
		b.Title, b.Style = "UNHEALTHY", report.Bad
	}
	b.Subtitle = fmt.Sprintf("ok: %d, warnings: %d, failed: %d", r.Count(OK), r.Count(Warning), r.Count(Failed))
	for _, f := range r.Findings {
		b.AddStyled(styles[f.Status], string(f.Status), strings.TrimSpace(string(f.Check)+" "+f.Subject)+": "+f.Detail)
		b.AddStyled(report.Advice, "  fix", f.Fix)
	}
	return b
}
