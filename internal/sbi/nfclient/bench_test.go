package nfclient

import (
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// These measure the package's own work: the transport has its own benchmarks.

var (
	benchClient = New(idleTransport, nf.AMF{InstanceID: "0b6d6c1e-52f0-4c5e-9a41-0d3c2f9e8b01", ID: "cafe00", PLMN: nas.PLMN{MCC: "001", MNC: "01"}}, "http://127.0.0.1:7777")
	benchN1     = make([]byte, 40)
)

func updateWithN1(tb testing.TB, b *buffers, update *nf.UpdateSMContext) {
	var request sbi.Request
	if err := benchClient.fillUpdate(b, &request, update); err != nil || len(request.Body) == 0 {
		tb.Fatal(err)
	}
	if _, err := smAnswer(&sbi.Response{Status: 204}); err != nil {
		tb.Fatal(err)
	}
}

func TestUpdateWithN1DoesNotAllocate(t *testing.T) {
	b, update := getBuffers(), &nf.UpdateSMContext{N1: benchN1}
	if n := testing.AllocsPerRun(100, func() { updateWithN1(t, b, update) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkUpdateWithN1(b *testing.B) {
	update := &nf.UpdateSMContext{N1: benchN1}
	b.ReportAllocs()
	for b.Loop() {
		buffers := getBuffers()
		updateWithN1(b, buffers, update)
		buffers.free()
	}
}

func BenchmarkCreate(b *testing.B) {
	create := &nf.CreateSMContext{
		Subscriber:    nf.Subscriber{Identity: nf.Identity{SUPI: "imsi-001010000000001"}},
		Key:           nf.SessionKey{UE: "imsi-001010000000001", ID: 5, Generation: 1},
		Establishment: nf.Establishment{RequestType: nas.InitialRequest, SNSSAI: nas.NewSNSSAI(1, 2), DNN: "internet"},
	}
	b.ReportAllocs()
	for b.Loop() {
		buffers := getBuffers()
		text, err := encodeCreate(buffers, benchClient.createData(create))
		if err != nil {
			b.Fatal(err)
		}
		buffers.fill(&sbi.Request{}, text, []sbi.Part{n1Part(benchN1)})
		buffers.free()
	}
}

func commandAnswer() (contentType string, data []byte) {
	text := `{"n1SmMsg":{"contentId":"n1"},"n2SmInfo":{"contentId":"n2"},"n2SmInfoType":"PDU_RES_MOD_REQ"}`
	return sbi.Body{JSON: []byte(text), Parts: []sbi.Part{n1Part(benchN1), n2Part(benchN1)}}.Encode()
}

func BenchmarkAnswerWithN1AndN2(b *testing.B) {
	response := sbi.Response{Status: 200}
	response.ContentType, response.Body = commandAnswer()
	b.ReportAllocs()
	for b.Loop() {
		if answer, err := smAnswer(&response); err != nil || answer.N2.IsZero() {
			b.Fatal(err)
		}
	}
}

var idleTransport, _ = sbi.NewClient(sbi.Options{})
