package sbi

import (
	"bytes"
	"encoding/json"
)

// tooDeep reports whether text nests deeper than MaxJSONDepth.
func tooDeep(text []byte) bool {
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
			if c == '\\' {
				i++
			}
		case c == '{' || c == '[':
			if depth++; depth > MaxJSONDepth {
				return true
			}
		case c == '}' || c == ']':
			depth = max(depth-1, 0)
		}
	}
	return false
}

// unwrap returns X of {"jsonData":X}, and any other text as it is. The name
// belongs to the OpenAPI files and not on the wire, but free5GC sends it.
func unwrap(text []byte) []byte {
	if !bytes.Contains(text, []byte(`"jsonData"`)) {
		return text
	}
	var wrapper struct {
		JSONData json.RawMessage `json:"jsonData"`
	}
	if json.Unmarshal(text, &wrapper) != nil || wrapper.JSONData == nil {
		return text
	}
	return wrapper.JSONData
}
