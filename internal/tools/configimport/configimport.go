// Package configimport turns the AMF file of another core into a configuration
// of ours, which takes that AMF's place: same identity, addresses and areas.
//
// It notes each value that it reads, so whatever else the file holds is listed as
// not carried over, be it a key of a later release or a misspelt one.
package configimport

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
)

// Result is a valid configuration, and how it differs from its source.
type Result struct {
	// Core is whose file it was.
	Core   string `json:"core"`
	Config string `json:"config"`
	// NotCarried has the keys that are left out or changed, by their lines in the source.
	NotCarried strict.Problems `json:"not_carried"`
}

// A core is one whose files can be read.
type core struct {
	name string
	read func(c *conversion, root value)
	// reasons say why a key is not carried over, by its path without indexes.
	reasons map[string]string
}

// A conversion is one import.
type conversion struct {
	source
	out   output
	plmns []plmn // the AMF's own first
	// The areas and slices of each PLMN. Ours are the same in all.
	tacs, slices perPLMN
}

// Import reads Open5GS's amf.yaml or free5GC's amfcfg.yaml. Its errors are
// [strict.Problems] that cite name.
func Import(name string, data []byte) (*Result, error) {
	node, err := strict.Parse(name, data)
	if err != nil {
		return nil, err
	}
	c := &conversion{source: source{name: name, used: map[*yaml.Node]bool{}}, out: newOutput()}
	root := c.root(node)
	var from core
	switch {
	case root.has("plmn"):
		return nil, strict.Problems{{File: name, Message: "this is a configuration of amf-router already: it has plmn"}}
	case root.has("amf"):
		from = open5GS
	case root.get("configuration").has("servedGuamiList"):
		from = free5GC
	default:
		return nil, strict.Problems{{File: name, Message: "this is neither Open5GS's amf.yaml, which has amf, nor free5GC's amfcfg.yaml, which has configuration.servedGuamiList"}}
	}
	from.read(c, root)
	c.setAreas()
	// Neither core's SMF reads selectedDnn or altSnssai.
	c.out.set("sbi.replace_in_place", plain("true", 0))
	c.noteUnused(root, from.reasons)
	if len(c.errors) > 0 {
		return nil, byLine(c.errors)
	}
	// Each value has the line that it came from, so problems cite the source.
	if _, err := routerconfig.Decode(name, c.out.sorted()); err != nil {
		return nil, err
	}
	text := bytes.NewBufferString(fmt.Sprintf("# Imported from the AMF of %s, which has to be stopped: this one has its addresses.\n"+
		"# Without redis.url, UEs are kept in memory.\n\n", from.name))
	encoder := yaml.NewEncoder(text)
	encoder.SetIndent(2)
	if err := cmp.Or(encoder.Encode(c.out.sorted()), encoder.Close()); err != nil {
		return nil, err
	}
	return &Result{Core: from.name, Config: text.String(), NotCarried: byLine(c.notes)}, nil
}

func byLine(problems strict.Problems) strict.Problems {
	slices.SortStableFunc(problems, func(a, b strict.Problem) int { return a.Line - b.Line })
	return append(strict.Problems{}, problems...)
}
