package strict_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

type part struct {
	Name  string        `yaml:"name" required:"true"`
	Count int           `yaml:"count" default:"1" max:"99"`
	Wait  time.Duration `yaml:"wait"`
	Spare bool          `yaml:"spare"`
	Parts []part        `yaml:"parts"`
}

func decode(data string) (p part, err error) {
	root, err := strict.Parse("f", []byte(data))
	if err != nil {
		return p, err
	}
	d := strict.Decoder{File: "f"}
	d.Decode(root, &p)
	return p, d.Err()
}

func TestWaysOfSavingAFile(t *testing.T) {
	const plain = "name: é\ncount: 010\nparts:\n  - {name: b, wait: 1m, spare: yes}\n"
	want := part{Name: "é", Count: 10, Parts: []part{{Name: "b", Count: 1, Wait: time.Minute, Spare: true}}}
	utf16 := func(order unicode.Endianness) string {
		text, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, data := range map[string]string{
		"plain":            plain,
		"BOM and CRLF":     "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(plain, "\n", "\r"),
		"UTF-16LE":         utf16(unicode.LittleEndian),
		"UTF-16BE":         utf16(unicode.BigEndian),
		"document markers": "---\n" + plain + "---\n# nothing more\n",
		"JSON with tabs":   "\t{\n\t\"name\":\t\"\\u00e9\",\n\t\"count\": 10,\n\t\"parts\": [{\"name\": \"b\", \"count\": null, \"wait\": \"1m\", \"spare\": true}]\n}\n\t",
		"merge keys":       "<<: [{name: é, count: 5}, {name: x}]\ncount: 0xa\nparts: [{<<: {name: b, wait: 1m}, spare: true}]",
	} {
		if got, err := decode(data); err != nil || !cmp.Equal(got, want) {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}

func TestAliasesShareValues(t *testing.T) {
	got, err := decode("name: a\nparts:\n- &b {name: b, count: 2}\n- *b\n- {<<: *b, name: c}")
	if want := []part{{Name: "b", Count: 2}, {Name: "b", Count: 2}, {Name: "c", Count: 2}}; err != nil || !cmp.Equal(got.Parts, want) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	laughs := "name: a\nparts:\n- &p0 {name: a}\n"
	for i := range 12 {
		laughs += fmt.Sprintf("- &p%d {name: a, parts: [%s]}\n", i+1, strings.Repeat(fmt.Sprintf("*p%d,", i), 9))
	}
	for data, want := range map[string]string{
		"# nothing\n":                 "f: the file is empty",
		"name: a\n---\nname: b":       "f:2: a second document",
		"name: a\nname: b":            "f:2: name: the key is given twice; first on line 1",
		"name: a\nparts: [~]":         "f:2: parts[0]: a member of a list cannot be empty",
		"name: a\nparts:\n\t- {}":     "(line 3: indent with spaces, not tabs)",
		"name: a\nparts: [*]":         `(line 2: write the wildcard in quotes: "*")`,
		"parts: [{name: ${A}}]":       `write a variable in quotes`,
		"name: a\n\u00a0\u00a0count:": "f:2: the line is indented with no-break spaces",
		"name: a\n# caf\xe9":          "f:2: this is not UTF-8 text",
		"n\x00a\x00":                  "f:1: this is not UTF-8 text",
		"```yaml\nname: a\n```":       "(line 1: remove the fences of Markdown)",
		"name:\u00a0a\ncount: 1":      "(line 1: use a plain space, not a no-break space)",
		"{\n // a: b\n \"name\": 1}":  "(line 2: a comment starts with #)",
		"{name: a, b}":                "f:1: text without a key",
		"{name:a}":                    "put a colon and a space",
		"name: a\ncolour: red":        `the nearest is "count", of: name, count, wait, spare, parts`,
		"name: a\n\"\\e[2J\": 1":      `f:2: \x1b[2J: unknown key "\x1b[2J"`,
		"name: a\ncount: 1.5":         `f:2: count: "1.5": want a whole number`,
		"name: a\ncount: -1":          `f:2: count: "-1": want a whole number`,
		"name: a\nspare: 1":           `f:2: spare: "1": want true or false`,
		"&a {name: a, parts: [*a]}":   "does an alias contain itself?",
		"&a {name: a, <<: *a}":        "does an alias contain itself?",
		"name: a\nparts: [" + strings.Repeat("{name: a},", strict.MaxNodes/3) + "]": "the file has more than 500000 values, which is the limit",
		laughs:                      "expands to more than 500000 values",
		strings.Repeat("[", 20_000): "not valid YAML",
		strings.Repeat("#", strict.MaxFileSize+1): "f: the file is larger than 4 MiB",
	} {
		if _, err := decode(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q\n got: %.300v\nwant: %s", data, err, want)
		}
	}
}

func TestAllErrorsComeAtOnceInOrder(t *testing.T) {
	_, err := decode("count: 100\nparts:\n- name: a\n  wiat: 1s\n- count: 2\n")
	want := `4 errors:
  f:1: count: "100": want at most 99
  f:1: name: the key is required
  f:4: parts[0].wiat: unknown key "wiat"; did you mean "wait"?
  f:5: parts[1].name: the key is required`
	if err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestNodeFieldsStayUnread(t *testing.T) {
	root, err := strict.Parse("f", []byte("\ninner: {anything: 1}"))
	if err != nil {
		t.Fatal(err)
	}
	var outer struct {
		Inner  yaml.Node `yaml:"inner"`
		Absent yaml.Node `yaml:"absent"`
	}
	var d strict.Decoder
	if d.Decode(root, &outer); d.Err() != nil || outer.Inner.Line != 2 || len(outer.Inner.Content) != 2 || !outer.Absent.IsZero() {
		t.Errorf("%+v, %v", outer, d.Err())
	}
}
