package nrf

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

const (
	// Limits on the TAC patterns of one smfInfo block; others are left out.
	maxPatterns      = 16
	maxPatternLength = 128
	// maxFaults bounds the values of one profile that are reported as refused.
	maxFaults = 4
)

var errNoCoverage = errors.New("it serves no slice or tracking area of the router's PLMN")

func (p *nfProfile) smfInfos() []smfInfo {
	infos := inKeyOrder(p.SMFInfoList)
	if p.SMFInfo != nil {
		infos = slices.Insert(infos, 0, *p.SMFInfo)
	}
	return infos
}

func (p *nfProfile) pgwFQDN() string {
	for _, info := range p.smfInfos() {
		if plainName.MatchString(info.PGWFQDN) {
			return info.PGWFQDN
		}
	}
	return ""
}

// writesDecimal reports a profile that says that it is OAI's, or has an SD that
// can only be decimal.
func (p *nfProfile) writesDecimal() bool {
	listed := slices.Clone(p.SNSSAIs)
	for _, info := range p.smfInfos() {
		for _, entry := range info.Slices {
			listed = append(listed, entry.SNSSAI)
		}
	}
	return strings.HasPrefix(p.NFInstanceName, "OAI-") || slices.ContainsFunc(listed, func(s extSnssai) bool { return lenient.IsDecimalSD(s.SD) })
}

// A profileReader reads one profile. An entry with a refused value is left out,
// and spoils no other.
type profileReader struct {
	read          *lenient.Reader
	plmn          nas.PLMN
	writesDecimal bool
	faults        []string
}

// accept records err, if there is one, as a fault of field.
func (r *profileReader) accept(field string, err error) bool {
	if fault := fmt.Sprint(field, " ", err); err != nil && len(r.faults) < maxFaults && !slices.Contains(r.faults, fault) {
		r.faults = append(r.faults, fault)
	}
	return err == nil
}

// coverage returns what an SMF serves. An empty list in the result means
// "all", so a block whose list has no usable entry is left out whole.
func (r *profileReader) coverage(p *nfProfile) ([]nf.Coverage, error) {
	r.writesDecimal = p.writesDecimal()
	general, limited := r.generalSlices(p)
	infos := p.smfInfos()
	if len(infos) == 0 {
		if !limited {
			return nil, nil
		}
		infos = []smfInfo{{}}
	}
	var blocks []nf.Coverage
	for _, info := range infos {
		block := nf.Coverage{Slices: general, Priority: info.Priority}
		if len(info.Slices) > 0 {
			block.Slices = r.slicesWithDNNs(info.Slices)
		}
		var inPLMN bool
		block.Area, inPLMN = r.area(&info)
		if inPLMN && (len(block.Slices) > 0 || len(info.Slices) == 0 && !limited) {
			blocks = append(blocks, block)
		}
	}
	switch {
	case len(blocks) > 0:
		return blocks, nil
	case len(r.faults) > 0:
		return nil, errors.New(strings.Join(r.faults, "; "))
	}
	return nil, errNoCoverage
}

// generalSlices returns the slices of the profile as a whole, and whether it names any.
func (r *profileReader) generalSlices(p *nfProfile) (served []nf.SliceCoverage, limited bool) {
	listed := p.SNSSAIs
	if len(p.PerPLMNSnssaiList) > 0 { // it overrides sNssais
		listed = nil
	}
	for _, entry := range p.PerPLMNSnssaiList {
		if entry.PLMNID.Value() == r.plmn {
			listed = append(listed, entry.SNSSAIs...)
		}
	}
	for _, snssai := range listed {
		if slice, ok := r.slice(&snssai); ok {
			served = append(served, slice)
		}
	}
	return served, len(p.SNSSAIs)+len(p.PerPLMNSnssaiList) > 0
}

func (r *profileReader) slicesWithDNNs(entries []snssaiSmfInfo) (served []nf.SliceCoverage) {
	for _, entry := range entries {
		slice, ok := r.slice(&entry.SNSSAI)
		for _, item := range entry.DNNs {
			if dnn, err := nas.ParseDNN(item.DNN); err == nil {
				slice.DNNs = append(slice.DNNs, dnn)
			} else {
				r.accept("dnn", fmt.Errorf("%.32q is no DNN", item.DNN))
			}
		}
		if ok && (len(slice.DNNs) > 0 || len(entry.DNNs) == 0) {
			served = append(served, slice)
		}
	}
	return served
}

func (r *profileReader) slice(s *extSnssai) (nf.SliceCoverage, bool) {
	readSD := func(text string) (uint32, error) { return r.read.SD(text, r.writesDecimal) }
	sd, err := uint32(nas.NoSD), error(nil)
	if s.SD != "" {
		sd, err = readSD(s.SD)
	}
	slice := nf.SliceCoverage{SNSSAI: nas.NewSNSSAI(s.SST, sd), AnySD: s.WildcardSD}
	for _, bounds := range s.SDRanges {
		slice.SDRanges = r.appendRange(slice.SDRanges, "sdRanges", bounds, readSD)
	}
	return slice, r.accept("sd", err)
}

// area returns the tracking areas in the PLMN, and whether there are any.
func (r *profileReader) area(i *smfInfo) (area nf.Area, ok bool) {
	for _, tai := range i.TAIList {
		if tai.PLMNID.Value() == r.plmn {
			area.TACs = r.appendRange(area.TACs, "tac", hexRange{Start: tai.TAC, End: tai.TAC}, r.read.TAC)
		}
	}
	for _, ranges := range i.TAIRangeList {
		if ranges.PLMNID.Value() != r.plmn {
			continue
		}
		for _, bounds := range ranges.TACs {
			area.TACs = r.appendRange(area.TACs, "tacRangeList", bounds, r.read.TAC)
			area.Patterns = r.appendPattern(area.Patterns, bounds.Pattern)
		}
	}
	return area, len(area.TACs)+len(area.Patterns) > 0 || len(i.TAIList)+len(i.TAIRangeList) == 0
}

func (r *profileReader) appendRange(ranges []nf.Range, field string, bounds hexRange, read func(string) (uint32, error)) []nf.Range {
	if bounds.Pattern != "" && bounds.Start+bounds.End == "" {
		return ranges
	}
	first, err := read(bounds.Start)
	last, lastErr := read(bounds.End)
	if err == nil && lastErr == nil && first > last {
		err = fmt.Errorf("from %q to %q is empty", bounds.Start, bounds.End)
	}
	if !r.accept(field, err) || !r.accept(field, lastErr) {
		return ranges
	}
	return append(ranges, nf.Range{First: first, Last: last})
}

// appendPattern adds a pattern that a whole TAC must match.
func (r *profileReader) appendPattern(patterns []*regexp.Regexp, text string) []*regexp.Regexp {
	if text == "" {
		return patterns
	}
	if len(text) <= maxPatternLength && len(patterns) < maxPatterns {
		if pattern, err := regexp.Compile("^(?:" + text + ")$"); err == nil {
			return append(patterns, pattern)
		}
	}
	r.accept("pattern", fmt.Errorf("%.32q is malformed, too long or one too many", text))
	return patterns
}
