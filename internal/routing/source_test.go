package routing

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
)

func TestEveryFunctionFitsAScreen(t *testing.T) {
	const screen = 40
	paths, _ := filepath.Glob("*.go")
	files := token.NewFileSet()
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(files, path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, declaration := range file.Decls {
			if f, ok := declaration.(*ast.FuncDecl); ok && files.Position(f.End()).Line-files.Position(f.Pos()).Line >= screen {
				t.Errorf("%s: %s has more than %d lines", path, f.Name, screen)
			}
		}
	}
}

func TestGroundsAreComplete(t *testing.T) {
	seen := map[Code]bool{}
	for _, g := range reasonCodes {
		hasCause := g.outcome == Returned || g.outcome == Status
		if seen[g.code] || len(g.rules) == 0 || g.meaning == "" || g.reason == nil || hasCause != (g.cause != 0) {
			t.Errorf("%s is defined twice, or lacks something", g.code)
		}
		seen[g.code] = true
	}
}

func TestOneLetterOff(t *testing.T) {
	for dnn, want := range map[nas.DNN]bool{
		"intenet": true, "internett": true, "Intermet": true, "itnernet": true, "nternet.mnc001.mcc001.gprs": true,
		"internet": false, "INTERNET": false, "intranet": false, "intern": false, "": false,
	} {
		if got := oneLetterOff(dnn, "internet"); got != want {
			t.Errorf("%q: got %v", dnn, got)
		}
	}
}

func TestListsAreBounded(t *testing.T) {
	numbers := make([]int, 100)
	for i := range numbers {
		numbers[i] = i / 2
	}
	if got := list(numbers); !strings.HasSuffix(got, "14, 15, and 34 more") {
		t.Errorf("got %s", got)
	}
}
