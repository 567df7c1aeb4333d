package record_test

import (
	"encoding/json"
	"os"
	"testing"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/context/storetest"
)

// fixture returns a value as a release stored it, and what it means.
// The octets never change, and the meaning only follows a renamed field.
func fixture[T any](t *testing.T, name string) (stored string, meaning *T) {
	t.Helper()
	octets, err := os.ReadFile("testdata/" + name + ".bin")
	storetest.Is(t, name, err, nil)
	text, err := os.ReadFile("testdata/" + name + ".json")
	storetest.Is(t, name, err, nil)
	storetest.Is(t, name, json.Unmarshal(text, &meaning), nil)
	return string(octets), meaning
}

func TestFormat1StaysAsItIs(t *testing.T) {
	// The second has the fields that the format has gained since the first release.
	for _, name := range []string{"ue-v1", "ue-v1.1"} {
		stored, ue := fixture[uectx.UE](t, name)
		storetest.Equal(t, name+" read", decode(t, stored), ue)
		storetest.Equal(t, name+" written", encode(t, ue), stored)
	}

	stored, overrides := fixture[uectx.Overrides](t, "overrides-v1")
	got, _, err := record.DecodeOverrides(stored)
	storetest.Is(t, "overrides", err, nil)
	storetest.Equal(t, "overrides read", &got, overrides)
}
