package strict

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	encoding "golang.org/x/text/encoding/unicode"
)

// MaxFileSize is the size of the largest file that is read, in bytes.
const MaxFileSize = 4 << 20

// ReadFile reads a file, but no more of it than [Parse] needs to refuse it.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, MaxFileSize+1))
}

// Parse returns the root of the one document in data, which is UTF-8, or
// UTF-16 with a byte order mark. Its errors are [Problems] that cite name.
func Parse(name string, data []byte) (*yaml.Node, error) {
	root, problem := parse(data)
	if problem != nil {
		problem.File = name
		return nil, Problems{*problem}
	}
	return root, nil
}

func parse(data []byte) (root *yaml.Node, _ *Problem) {
	if len(data) > MaxFileSize {
		return nil, &Problem{Message: fmt.Sprintf("the file is larger than %d MiB", MaxFileSize>>20)}
	}
	text, problem := plainText(data)
	if problem != nil {
		return nil, problem
	}
	documents := yaml.NewDecoder(strings.NewReader(text))
	for {
		var document yaml.Node
		switch err := documents.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, &Problem{Message: "the file is empty"}
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, syntaxProblem(err, text)
		case len(document.Content) == 0 || isNull(document.Content[0]):
		case root != nil:
			return nil, &Problem{Line: document.Line, Message: "a second document starts here; a file holds one"}
		default:
			root = document.Content[0]
		}
	}
}

// plainText undoes what editors do to a file when they save it.
func plainText(data []byte) (string, *Problem) {
	if bytes.HasPrefix(data, []byte{0xff, 0xfe}) || bytes.HasPrefix(data, []byte{0xfe, 0xff}) {
		var err error
		if data, err = encoding.UTF16(encoding.LittleEndian, encoding.ExpectBOM).NewDecoder().Bytes(data); err != nil {
			return "", &Problem{Message: "broken UTF-16: " + err.Error()}
		}
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(string(data), "\ufeff"))
	if json.Valid([]byte(text)) {
		text = strings.ReplaceAll(text, "\t", " ") // JSON has tabs only between its tokens
	}
	number := 0
	for line := range strings.Lines(text) {
		number++
		if complaint := checkCharacters(line); complaint != "" {
			return "", &Problem{Line: number, Message: complaint}
		}
	}
	return text, nil
}

func checkCharacters(line string) (complaint string) {
	isControl := func(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' }
	switch {
	case !utf8.ValidString(line) || strings.ContainsFunc(line, isControl):
		return "this is not UTF-8 text; save the file as UTF-8"
	case strings.HasPrefix(strings.TrimLeft(line, " "), "\u00a0"):
		return "the line is indented with no-break spaces, as text from a web page is; use plain spaces"
	}
	return ""
}

var (
	syntaxError = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)
	// The parser quotes an unknown anchor, which may be a password that starts with a star.
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)

	// pitfalls are the usual causes of syntax errors.
	pitfalls = []struct {
		pattern *regexp.Regexp
		advice  string
	}{
		{regexp.MustCompile(`(?m)^ *\t`), "indent with spaces, not tabs"},
		{regexp.MustCompile(`(?m)^[^#\n]*\x{a0}`), "use a plain space, not a no-break space"},
		{regexp.MustCompile("(?m)^```"), "remove the fences of Markdown"},
		{regexp.MustCompile(`(?m)^[ \t]*/[/*]`), "a comment starts with #"},
		{regexp.MustCompile(`(?m)^[^#\n]*[\[,:-] *\* *([\],}]|$)`), `write the wildcard in quotes: "*"`},
		{regexp.MustCompile(`(?m)^[^#\n]*[\[{]([^"'\n]|"[^"\n]*")*\$\{`), `inside braces or brackets, write a variable in quotes: "${NAME}"`},
	}
)

func syntaxProblem(err error, text string) *Problem {
	lineAt := func(offset int) int { return 1 + strings.Count(text[:max(offset, 0)], "\n") }
	problem := &Problem{Line: 1, Message: err.Error()}
	if parts := syntaxError.FindStringSubmatch(err.Error()); parts != nil {
		line, _ := strconv.Atoi(parts[1]) // the parser does not number the first line
		problem.Line, problem.Message = max(line, 1), parts[2]
	}
	if parts := unknownAnchor.FindStringSubmatch(problem.Message); parts != nil {
		problem.Line = lineAt(strings.Index(text, "*"+parts[1]))
		problem.Message = "an alias names no anchor; if the * is part of a value, write the value in quotes"
	}
	problem.Message = "not valid YAML: " + problem.Message
	for _, pitfall := range pitfalls {
		if at := pitfall.pattern.FindStringIndex(text); at != nil {
			problem.Message += fmt.Sprintf(" (line %d: %s)", lineAt(at[0]), pitfall.advice)
		}
	}
	return problem
}

func isNull(node *yaml.Node) bool {
	return node.Kind == 0 || node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null"
}
