package memory_test

import (
	"testing"

	"github.com/amf-router/amf-router/internal/context/memory"
	"github.com/amf-router/amf-router/internal/context/storetest"
)

func TestContract(t *testing.T) {
	storetest.Run(t, func(*testing.T) storetest.Store { return memory.New() })
}
