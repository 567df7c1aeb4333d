package analyze

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

var (
	yamlKeyOfK = regexp.MustCompile(`(?i)\b(k|ki|key|(enc)?permanent_?key)["']?\s*:`)
	separator  = regexp.MustCompile(`[,;\t|]`)
	// keyLike tells a row from a title or a comment above it.
	keyLike = regexp.MustCompile(`(?i)imsi-\d|([[:xdigit:]] ?){14}`)
)

func readSubscribers(name string, data []byte) ([]subscriber, error) {
	if len(data) > strict.MaxFileSize {
		return nil, fmt.Errorf("%s is larger than %d MiB", name, strict.MaxFileSize>>20)
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if !yamlKeyOfK.Match(withoutComments(text)) {
		return readTable(string(withoutComments(text))), nil
	}
	root, err := strict.Parse(name, data)
	if err != nil || root == nil {
		return nil, err
	}
	return appendSubscribers(nil, root, ""), nil
}

var comment = regexp.MustCompile(`(?m)(^|[ \t])#[^\r\n]*`)

func withoutComments(text []byte) []byte { return comment.ReplaceAll(text, nil) }

// appendSubscribers takes each mapping with a key in it, at any depth, so that a UE
// simulator's configuration or a database's export serves as it is. Its SUPI may be further out.
func appendSubscribers(rows []subscriber, node *yaml.Node, supi string) []subscriber {
	if node.Kind != yaml.MappingNode {
		for _, member := range node.Content {
			rows = appendSubscribers(rows, member, supi)
		}
		return rows
	}
	row, before := subscriber{line: node.Line, supi: supi}, len(rows)
	row.fill(node, true)
	for pair := range slices.Chunk(node.Content, 2) {
		if key := pair[0].Value; supiForm.MatchString(key) {
			rows = appendSubscribers(rows, pair[1], key)
		} else if key != "<<" {
			rows = appendSubscribers(rows, pair[1], row.supi)
		}
	}
	if len(rows) == before && (row.supi != supi || row.k != "" && row.supi+row.op+row.opc != "" && node.Anchor == "") {
		rows = append(rows, row)
	}
	return rows
}

func (s *subscriber) fill(mapping *yaml.Node, merge bool) {
	for pair := range slices.Chunk(mapping.Content, 2) {
		value := pair[1]
		if value.Alias != nil {
			value = value.Alias
		}
		if field := s.field(pair[0].Value); field != nil && value.Tag != "!!null" {
			*field = strings.TrimSpace(value.Value)
		} else if pair[0].Value == "<<" && merge && value.Kind == yaml.MappingNode {
			own := *s
			s.fill(value, false)
			*s = own.over(*s)
		}
	}
}

// over fills what s lacks from defaults.
func (s subscriber) over(defaults subscriber) subscriber {
	for _, name := range []string{"supi", "k", "op", "opc", "optype"} {
		if field := s.field(name); *field == "" {
			*field = *defaults.field(name)
		}
	}
	return s
}

// readTable reads a row on each line. Without a header the columns are SUPI, K and OPc.
func readTable(text string) (rows []subscriber) {
	columns := []string{"supi", "k", "opc"}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n") {
		cells := strings.Fields(line)
		if separator.MatchString(line) {
			cells = separator.Split(line, -1)
		}
		row := subscriber{line: i + 1}
		if !keyLike.MatchString(line) {
			if slices.ContainsFunc(cells, func(cell string) bool { return row.field(cell) == &row.k }) {
				columns = cells
			}
			continue
		}
		for j, cell := range cells[:min(len(cells), len(columns))] {
			if field := row.field(columns[j]); field != nil {
				*field = strings.TrimSpace(strings.Trim(strings.TrimSpace(cell), `="'`))
			}
		}
		rows = append(rows, row)
	}
	return rows
}
