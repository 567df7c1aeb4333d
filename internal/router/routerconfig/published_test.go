package routerconfig

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/jsonschema-go/jsonschema"
	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

const manual = "../../../docs/configuration.md"

func TestCommittedSchemasAreCurrent(t *testing.T) {
	for name, schema := range map[string]func() ([]byte, error){"config": Schema, "ue": UESchema} {
		text, err := schema()
		if err != nil {
			t.Fatal(err)
		}
		golden.File(t, "../../../schemas/"+name+".schema.json", string(text))
	}
}

func TestManualListsEveryKey(t *testing.T) {
	commonToNFs := regexp.MustCompile(`^(smsfs|udms|ausfs|pcfs|lmfs|uas_nfs)\[\]\.(id|url|instance_id|priority|capacity)$`)
	configKeys := slices.DeleteFunc(strict.Keys[configFile](formats), func(k strict.Key) bool { return commonToNFs.MatchString(k.Path) })
	text := golden.Read(t, manual)
	for name, keys := range map[string][]strict.Key{"configuration": configKeys, "UE file": strict.Keys[ueFile](formats)} {
		golden.Section(t, manual, "keys of the "+name, keyTable(t, keys))
	}
	for _, o := range overrides {
		if row := fmt.Sprintf("| `%s` | `%s` |", o.variable, o.key); !strings.Contains(text, row) {
			t.Errorf("the manual lacks the row %s", row)
		}
	}
}

func keyTable(t *testing.T, keys []strict.Key) string {
	table := "\n| Key | Type | Default | Meaning |\n|---|---|---|---|\n"
	for _, key := range keys {
		if key.Doc == "" {
			t.Errorf("%s has no doc tag", key.Path)
		}
		fallback := ""
		if key.Required {
			fallback = "required"
		} else if key.Default != "" {
			fallback = "`" + key.Default + "`"
		}
		table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", key.Path, key.Type, fallback, key.Doc)
	}
	return table + "\n"
}

func TestExamplesLoad(t *testing.T) {
	c, err := Load("../../../examples/config.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if _, warnings, err := c.LoadUE("../../../examples/ue.yaml", time.Now()); err != nil || warnings != nil {
		t.Errorf("the UE: warnings %q, error %v", warnings, err)
	}
	snippets := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(golden.Read(t, manual), -1)
	if len(snippets) == 0 {
		t.Error("the manual has no examples")
	}
	for _, snippet := range snippets {
		mustParse(t, snippet[1])
		if err := validate(t, Schema, snippet[1]); err != nil {
			t.Errorf("the schema refuses an example of the manual: %v", err)
		}
	}
}

func validate(t *testing.T, schemaText func() ([]byte, error), file string) error {
	t.Helper()
	text, err := schemaText()
	if err != nil {
		t.Fatal(err)
	}
	var schema jsonschema.Schema
	if err := json.Unmarshal(text, &schema); err != nil {
		t.Fatal(err)
	}
	resolved, err := schema.Resolve(&jsonschema.ResolveOptions{ValidateDefaults: true})
	if err != nil {
		t.Fatal(err)
	}
	var instance any
	if err := yaml.Unmarshal([]byte(file), &instance); err != nil {
		t.Fatal(err)
	}
	return resolved.Validate(instance)
}

func TestSchemasAgreeWithTheDecoder(t *testing.T) {
	for path, schema := range map[string]func() ([]byte, error){
		"../../../examples/config.yaml": Schema, "testdata/config.yaml": Schema,
		"../../../examples/ue.yaml": UESchema, "testdata/ue.yaml": UESchema,
	} {
		if err := validate(t, schema, golden.Read(t, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
	for _, wrong := range []string{
		"log: {level: info}",
		plmn + "smf: []",
		plmn + "smfs: [{id: a}]",
		plmn + "log: {level: loud}",
		plmn + "sbi: {timeout: 3}",
		plmn + "policy: {max_sessions_per_ue: 16}",
		plmn + "policy: {slice_preference: [256]}",
		plmn + "policy: {slice_preference: [{sst: 1, sd: xyz}]}",
		plmn + `policy: {default_dnn: "*"}`,
	} {
		_, err := Parse("c.yaml", []byte(wrong))
		if bySchema := validate(t, Schema, wrong); bySchema == nil || err == nil {
			t.Errorf("%q: the schema says %v, the decoder %v; want two refusals", wrong, bySchema, err)
		}
	}
}
