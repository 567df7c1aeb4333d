package nf

import "github.com/amf-router/amf-router/internal/nas"

// AMPolicy is a UE's AM policy association at a PCF. Without a URI there is none.
type AMPolicy struct {
	PCF     string // the instance's ID
	URI     string
	Trigger SMFSelectionTrigger
}

// SMFSelectionTrigger says for which DNNs the PCF wants to be asked for a
// replacement (SMF_SELECT_CH of TS 29.507). The zero value is not armed.
type SMFSelectionTrigger struct {
	UnsupportedDNN bool
	Candidates     []SliceDNNs
}

// SliceDNNs is some DNNs of one slice; none means all.
type SliceDNNs struct {
	SNSSAI nas.SNSSAI
	DNNs   []nas.DNN
}

// DNNQuestion asks a PCF which DNN is to replace the one that a UE wants.
type DNNQuestion struct {
	SNSSAI, MappedSNSSAI nas.SNSSAI
	DNN                  nas.DNN
}
