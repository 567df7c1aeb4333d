package record_test

import (
	"encoding/json"
	"os"
	"testing"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/context/record"
	"github.com/amf-router/amf-router/internal/context/storetest"
)

// fixture returns a value as the first release stored it, and what it means.
// These files never change: if they stop agreeing, stored records would too.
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
	stored, ue := fixture[uectx.UE](t, "ue-v1")
	storetest.Equal(t, "UE read", decode(t, stored), ue)
	storetest.Equal(t, "UE written", encode(t, ue), stored)

	stored, overrides := fixture[uectx.Overrides](t, "overrides-v1")
	got, _, err := record.DecodeOverrides(stored)
	storetest.Is(t, "overrides", err, nil)
	storetest.Equal(t, "overrides read", &got, overrides)
}
