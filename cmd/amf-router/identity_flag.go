package main

import (
	"regexp"
	"strings"
)

// supiFlag is the value of a flag that takes a SUPI. An IMSI needs no prefix.
type supiFlag string

var imsi = regexp.MustCompile(`^(?i:imsi)?[-: ]?([0-9]{5,15})$`)

func (f *supiFlag) String() string { return string(*f) }
func (*supiFlag) Type() string     { return "string" }

func (f *supiFlag) Set(text string) error {
	*f = supiFlag(imsi.ReplaceAllString(strings.TrimSpace(text), "imsi-$1"))
	return nil
}

// peiFlag is the same for a PEI: 15 digits are an IMEI, and 16 an IMEISV.
type peiFlag string

var imei, imeisv = regexp.MustCompile(`^(?i:imei)?[-: ]?([0-9]{15})$`), regexp.MustCompile(`^(?i:imeisv)?[-: ]?([0-9]{16})$`)

func (f *peiFlag) String() string { return string(*f) }
func (*peiFlag) Type() string     { return "string" }

func (f *peiFlag) Set(text string) error {
	*f = peiFlag(imeisv.ReplaceAllString(imei.ReplaceAllString(strings.TrimSpace(text), "imei-$1"), "imeisv-$1"))
	return nil
}
