package scenario

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// none is how a file says that a value must be absent.
const none = "none"

// Expectations is what each result of a step must be.
type Expectations struct{ Results []Expectation }

// Expectation has the keys of a result. One that is left out is not compared.
type Expectation struct {
	Outcome           string `yaml:"outcome" enum:"forwarded|returned|status|dropped"`
	Rule              string `yaml:"rule"`
	Code              string `yaml:"code"`
	NF                string `yaml:"nf"`
	Target            string `yaml:"target"`
	SNSSAI            string `yaml:"snssai" format:"S-NSSAI or none"`
	AlternativeSNSSAI string `yaml:"alternative_snssai" format:"S-NSSAI or none"`
	DNN               string `yaml:"dnn"`
	SelectedDNN       string `yaml:"selected_dnn"`
	LADNPresence      string `yaml:"ladn_presence" enum:"in|out|unknown|none"`
	Released          []int  `yaml:"released" min:"1" max:"15"`
	Cause             string `yaml:"cause" format:"cause or none"`
	BackOff           string `yaml:"back_off" format:"duration or none"`
	Downlink          string `yaml:"downlink" format:"hex or none"`

	// Each member of these must be part of the reason, of a hint or of a warning.
	Reason   []string `yaml:"reason"`
	Hints    []string `yaml:"hints"`
	Warnings []string `yaml:"warnings"`

	Told toldExpectation `yaml:"told"`
}

type toldExpectation struct {
	MappedSNSSAI      string `yaml:"mapped_snssai" format:"S-NSSAI or none"`
	OldSession        string `yaml:"old_session"`
	SelectionMode     string `yaml:"selection_mode"`
	Exemption         string `yaml:"exemption"`
	MARequest         string `yaml:"ma_request" enum:"true|false"`
	MAUpgrade         string `yaml:"ma_upgrade" enum:"true|false"`
	PathSwitching     string `yaml:"path_switching" enum:"true|false"`
	Onboarding        string `yaml:"onboarding" enum:"true|false"`
	ControlPlaneOnly  string `yaml:"control_plane_only" enum:"true|false"`
	ReleaseAssistance string `yaml:"release_assistance" enum:"no_further_data|single_downlink|none"`
}

// orNone is the format of a value that is compared in its usual spelling.
func orNone[T any](name string, parse func(string) (T, error), spell func(T) string) strict.Format {
	return strict.NewTextFormat(name+" or none", nil, func(text string) (string, error) {
		if text == none {
			return none, nil
		}
		value, err := parse(text)
		return spell(value), err
	}).ByName()
}

var formats = []strict.Format{
	strict.NewFormat("message", nil, readMessage),
	strict.NewFormat("expectations", nil, readExpectations),
	strict.NewTextFormat("octets", nil, parseOctets).ByName(),
	orNone("S-NSSAI", nas.ParseSNSSAI, nas.SNSSAI.String),
	orNone("cause", parseCause, func(cause uint64) string { return strconv.FormatUint(cause, 10) }),
	orNone("duration", time.ParseDuration, func(d time.Duration) string { return report.Duration(d).String() }),
	orNone("hex", nas.ParseHex, func(octets []byte) string { return report.Hex(octets).String() }),
}

// parseCause also takes the specification's spelling, "#91".
func parseCause(text string) (uint64, error) {
	cause, err := strconv.ParseUint(strings.TrimPrefix(text, "#"), 10, 8)
	if err != nil {
		return 0, fmt.Errorf("%s is no 5GMM cause: want a number such as 91, or none", strict.Quote(text))
	}
	return cause, nil
}

// readExpectations reads a list, or the one member of a list.
func readExpectations(v strict.Value) (e Expectations) {
	if v.IsMapping() {
		e.Results = make([]Expectation, 1)
		v.Decode(&e.Results[0])
	} else {
		v.Decode(&e.Results)
	}
	return e
}

func (e *Expectation) isEmpty() bool { return reflect.ValueOf(e).Elem().IsZero() }

// differences collects how an observation departs from an expectation.
type differences []string

func (d *differences) equal(key, want string, got any) {
	text := fmt.Sprint(got)
	if value := reflect.ValueOf(got); value.IsZero() && value.Kind() != reflect.Bool {
		text = none
	}
	if want != "" && want != text {
		*d = append(*d, fmt.Sprintf("%s is %s, want %s", key, text, want))
	}
}

// expectMentions requires an empty list of texts when the wanted list is [].
func (d *differences) expectMentions(key string, want []string, texts ...string) {
	all := strings.Join(texts, "; ")
	if want != nil && len(want) == 0 && all != "" {
		*d = append(*d, fmt.Sprintf("want no %s, got: %s", key, all))
	}
	for _, words := range want {
		if !strings.Contains(all, words) {
			*d = append(*d, fmt.Sprintf("want %q in the %s, got: %s", words, key, cmp.Or(all, none)))
		}
	}
}

func (e *Expectation) compare(got *Observation) (d differences) {
	d.equal("outcome", e.Outcome, got.Outcome)
	d.equal("rule", e.Rule, got.Rule)
	d.equal("code", e.Code, got.Code)
	d.equal("nf", e.NF, got.NF)
	d.equal("target", e.Target, got.Target)
	d.equal("snssai", e.SNSSAI, got.SNSSAI)
	d.equal("alternative_snssai", e.AlternativeSNSSAI, got.AlternativeSNSSAI)
	d.equal("dnn", e.DNN, got.DNN)
	d.equal("selected_dnn", e.SelectedDNN, got.SelectedDNN)
	d.equal("ladn_presence", e.LADNPresence, got.LADNPresence)
	d.equal("cause", e.Cause, int(got.Cause))
	d.equal("back_off", e.BackOff, got.BackOff)
	d.equal("downlink", e.Downlink, got.Downlink.String())
	if e.Released != nil {
		d.equal("released", fmt.Sprint(e.Released), fmt.Sprint(got.Released))
	}
	d.expectMentions("reason", e.Reason, got.Reason)
	d.expectMentions("hints", e.Hints, got.Hints...)
	d.expectMentions("warnings", e.Warnings, got.Warnings...)
	if got.Told != nil {
		d = append(d, e.Told.compare(got.Told)...)
	}
	return d
}

func (e *toldExpectation) compare(got *Told) (d differences) {
	var exemptions []string
	for i, exempt := range []bool{got.Exemption.DNN, got.Exemption.SNSSAIAndDNN, got.Exemption.SNSSAIOnly} {
		if exempt {
			exemptions = append(exemptions, [...]string{"dnn", "pair", "snssai"}[i])
		}
	}
	d.equal("told.mapped_snssai", e.MappedSNSSAI, got.MappedSNSSAI)
	d.equal("told.old_session", e.OldSession, int(got.OldSession))
	d.equal("told.selection_mode", e.SelectionMode, got.SelectionMode)
	d.equal("told.exemption", e.Exemption, strings.Join(exemptions, "+"))
	d.equal("told.ma_request", e.MARequest, got.MARequest)
	d.equal("told.ma_upgrade", e.MAUpgrade, got.MAUpgrade)
	d.equal("told.path_switching", e.PathSwitching, got.PathSwitching)
	d.equal("told.onboarding", e.Onboarding, got.Onboarding)
	d.equal("told.control_plane_only", e.ControlPlaneOnly, got.ControlPlaneOnly)
	d.equal("told.release_assistance", e.ReleaseAssistance, releaseAssistance[got.ReleaseAssistance])
	return d
}
