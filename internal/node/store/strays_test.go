package store

import (
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestOnlyOldStraysAreFreed(t *testing.T) {
	ctx, conn := t.Context(), redistest.Open(t, redistest.Fresh(redistest.Plain(t)))
	killed, next := must(New(conn, "")), must(New(conn, ""))
	stray, late := must(killed.AllocateTMSI(ctx, supi)), must(killed.AllocateTMSI(ctx, supi))
	isIndexed := func(tmsi nas.TMSI) bool { return must(next.tmsis.Owner(ctx, tmsi)) != "" }

	testenv.Must(t, next.FindStrays(ctx))
	testenv.Must(t, next.FreeStrays(ctx, time.Now().Add(-StrayAge)))
	if !isIndexed(stray) {
		t.Error("one is freed whose record may yet be written")
	}
	record := sample()
	record.TMSI = late
	must(killed.Commit(ctx, nil, record))
	testenv.Must(t, next.FreeStrays(ctx, time.Now().Add(StrayAge)))
	if isIndexed(stray) || !isIndexed(late) {
		t.Errorf("the stray is indexed: %v; the UE's: %v", isIndexed(stray), isIndexed(late))
	}
}
