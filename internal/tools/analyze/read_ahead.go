package analyze

import (
	"iter"

	"github.com/amf-router/amf-router/internal/tools/capture"
)

// readAhead yields the PDUs of a capture, and last the error that ends it. It reads and
// decodes them on another core, and is done with the source when it returns.
func readAhead(source *capture.Reader) iter.Seq2[*capture.PDU, error] {
	const batchSize, batchOctets = 256, 1 << 20
	return func(yield func(*capture.PDU, error) bool) {
		var end error
		batches, stop := make(chan []capture.PDU, 2), make(chan struct{})
		go func() {
			defer close(batches)
			for end == nil {
				batch := make([]capture.PDU, 0, batchSize)
				for octets := 0; end == nil && len(batch) < batchSize && octets < batchOctets; {
					var p capture.PDU
					if p, end = source.NextPDU(); end == nil {
						batch, octets = append(batch, p), octets+len(p.Octets)
					}
				}
				select {
				case batches <- batch:
				case <-stop:
					return
				}
			}
		}()
		for batch := range batches {
			for i := range batch {
				if !yield(&batch[i], nil) {
					close(stop)
					for range batches { //nolint:revive // it waits for the reader
					}
					return
				}
			}
		}
		yield(nil, end)
	}
}
