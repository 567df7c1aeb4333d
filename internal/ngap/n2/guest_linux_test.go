package n2_test

import (
	"testing"

	"github.com/amf-router/amf-router/internal/ngap/n2"
	"github.com/amf-router/amf-router/internal/ngap/n2/sctptest"
)

func TestSCTP(t *testing.T) {
	if sctptest.Here(t) {
		n2.CheckSCTP(t)
	}
}
