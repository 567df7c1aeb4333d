package nrf

import (
	"errors"
	"regexp"
	"slices"
	"strconv"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Limits on the TAC patterns of one smfInfo block; others are left out.
const (
	maxPatterns      = 16
	maxPatternLength = 128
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

// coverage returns what an SMF serves. An empty list in the result means
// "all", so a block whose list has no usable entry is left out whole.
func (p *nfProfile) coverage(plmn nas.PLMN) ([]nf.Coverage, error) {
	general, limited := p.generalSlices(plmn)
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
			block.Slices = sliceCoverage(info.Slices)
		}
		var inPLMN bool
		block.Area, inPLMN = info.area(plmn)
		if inPLMN && (len(block.Slices) > 0 || len(info.Slices) == 0 && !limited) {
			blocks = append(blocks, block)
		}
	}
	if len(blocks) == 0 {
		return nil, errNoCoverage
	}
	return blocks, nil
}

// generalSlices returns the slices of the profile as a whole, and whether it names any.
func (p *nfProfile) generalSlices(plmn nas.PLMN) (served []nf.SliceCoverage, limited bool) {
	listed := p.SNSSAIs
	if len(p.PerPLMNSnssaiList) > 0 { // it overrides sNssais
		listed = nil
	}
	for _, entry := range p.PerPLMNSnssaiList {
		if entry.PLMNID.Value() == plmn {
			listed = append(listed, entry.SNSSAIs...)
		}
	}
	for _, snssai := range listed {
		if slice, ok := snssai.coverage(); ok {
			served = append(served, slice)
		}
	}
	return served, len(p.SNSSAIs)+len(p.PerPLMNSnssaiList) > 0
}

func sliceCoverage(entries []snssaiSmfInfo) (served []nf.SliceCoverage) {
	for _, entry := range entries {
		slice, ok := entry.SNSSAI.coverage()
		for _, item := range entry.DNNs {
			if dnn, err := nas.ParseDNN(item.DNN); err == nil {
				slice.DNNs = append(slice.DNNs, dnn)
			}
		}
		if ok && (len(slice.DNNs) > 0 || len(entry.DNNs) == 0) {
			served = append(served, slice)
		}
	}
	return served
}

func (s *extSnssai) coverage() (nf.SliceCoverage, bool) {
	snssai, err := s.Value()
	slice := nf.SliceCoverage{SNSSAI: snssai, AnySD: s.WildcardSD}
	for _, r := range s.SDRanges {
		slice.SDRanges = appendRange(slice.SDRanges, r.Start, r.End)
	}
	return slice, err == nil
}

// area returns the tracking areas in a PLMN, and whether there are any.
func (i *smfInfo) area(plmn nas.PLMN) (area nf.Area, ok bool) {
	for _, tai := range i.TAIList {
		if tai.PLMNID.Value() == plmn {
			area.TACs = appendRange(area.TACs, tai.TAC, tai.TAC)
		}
	}
	for _, ranges := range i.TAIRangeList {
		if ranges.PLMNID.Value() != plmn {
			continue
		}
		for _, r := range ranges.TACs {
			area.TACs = appendRange(area.TACs, r.Start, r.End)
			area.Patterns = appendPattern(area.Patterns, r.Pattern)
		}
	}
	return area, len(area.TACs)+len(area.Patterns) > 0 || len(i.TAIList)+len(i.TAIRangeList) == 0
}

// appendRange adds a range of 24-bit values in hex, if it is one.
func appendRange(ranges []nf.Range, start, end string) []nf.Range {
	first, err1 := strconv.ParseUint(start, 16, 24)
	last, err2 := strconv.ParseUint(end, 16, 24)
	if err1 != nil || err2 != nil || first > last {
		return ranges
	}
	return append(ranges, nf.Range{First: uint32(first), Last: uint32(last)})
}

// appendPattern adds a pattern that a whole TAC must match, if it is one.
func appendPattern(patterns []*regexp.Regexp, text string) []*regexp.Regexp {
	if text == "" || len(text) > maxPatternLength || len(patterns) == maxPatterns {
		return patterns
	}
	pattern, err := regexp.Compile("^(?:" + text + ")$")
	if err != nil {
		return patterns
	}
	return append(patterns, pattern)
}
