package store

import (
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/connection"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/node/store/recordpb"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
)

// format is the layout of the records that this release writes.
const format = 1

func recordKind(s sealer) *recordstore.Kind[nf.UEID, Record] {
	return &recordstore.Kind[nf.UEID, Record]{
		Keys: recordstore.KeysOf("mm"), Format: format,
		ID:         func(r *Record) nf.UEID { return r.ID() },
		Version:    func(r *Record) *uint64 { return &r.version },
		AppendBody: s.encode, DecodeBody: s.decode,
		Due:       (*Record).Due,
		Removable: func(r *Record) bool { return r.removed },
		Group:     func(r *Record) (string, bool) { return r.Node, true },
	}
}

func (s sealer) encode(to []byte, r *Record) ([]byte, error) {
	data := &r.Subscription
	body := &recordpb.Registration{
		Supi: r.SUPI, Pei: r.PEI, Gpsi: r.GPSI, UnauthenticatedSupi: r.UnauthenticatedSUPI,
		Tmsi: uint32(r.TMSI), OldTmsi: uint32(r.OldTMSI),
		Ciphering: uint32(r.Security.Ciphering), Integrity: uint32(r.Security.Integrity),
		UplinkCount: uint32(r.Security.Uplink), DownlinkCount: uint32(r.Security.Downlink),
		Ngksi: uint32(r.NgKSI), SecurityCapability: r.Capability, AuthenticationUri: r.AuthenticationURI, Epoch: r.Epoch,
		Emergency: r.Emergency, HighPriority: r.HighPriority, Sms: r.SMS, MmCapability: r.Features,
		Mcc: r.Area.PLMN.MCC, Mnc: r.Area.PLMN.MNC, AreaTac: uint32(r.Area.TAC),
		CellId: r.Location.CellID, Rat: string(r.Location.RAT), AllowedSlices: each(r.Allowed, packSlice),
		Subscription: &recordpb.Subscription{
			Slices: each(data.Slices, packSlice), DefaultSlices: each(data.DefaultSlices, packSlice),
			UplinkAmbr: data.AMBR.Uplink, DownlinkAmbr: data.AMBR.Downlink, Gpsis: data.GPSIs,
			RestrictedRats: each(data.RestrictedRATs, text[nf.RAT, string]), Restricted_5Gc: data.Restricted5GC,
			ForbiddenTacs:   each(data.ForbiddenTACs, number[nas.TAC, uint32]),
			ServiceAreaTacs: each(data.ServiceArea.TACs, number[nas.TAC, uint32]), ServiceAreaNotAllowed: data.ServiceArea.NotAllowed,
		},
		Connected: r.Connected, DeadlineUnixMs: r.Deadline.UnixMilli(), Unreachable: r.Unreachable, Leaving: uint32(r.Leaving),
		Node: r.Node, Connection: r.Connection, Smsf: r.SMSF, Notice: uint32(r.Notice), SignedCallback: r.SignedCallback,
		RadioCapability: r.Radio.Full, RadioCapabilityForPaging: r.Radio.ForPaging,
	}
	if r.Location.HasTAC {
		body.Tac = new(uint32(r.Location.TAC))
	}
	s.seal(body, r.ID(), &r.Security.KAMF)
	return proto.MarshalOptions{}.MarshalAppend(to, body)
}

func (s sealer) decode(stored string, r *Record) error {
	var b recordpb.Registration
	if err := proto.Unmarshal([]byte(stored), &b); err != nil {
		return fmt.Errorf("%w: %w", recordstore.ErrMalformed, err)
	}
	if b.Supi == "" && b.Pei == "" || b.Ciphering > uint32(security.NEA3) || b.Integrity > uint32(security.NIA3) {
		return fmt.Errorf("%w: it has no identity, or an unknown algorithm", recordstore.ErrMalformed)
	}
	data := b.Subscription
	r.Registration = gmm.Registration{
		Identity: nf.Identity{SUPI: b.Supi, PEI: b.Pei, GPSI: b.Gpsi, UnauthenticatedSUPI: b.UnauthenticatedSupi},
		TMSI:     nas.TMSI(b.Tmsi), OldTMSI: nas.TMSI(b.OldTmsi),
		Security: security.Context{
			Ciphering: security.Ciphering(b.Ciphering), Integrity: security.Integrity(b.Integrity),
			Uplink: security.Count(b.UplinkCount), Downlink: security.Count(b.DownlinkCount),
		},
		NgKSI: nas.NgKSI(b.Ngksi), Capability: b.SecurityCapability, AuthenticationURI: b.AuthenticationUri,
		Emergency: b.Emergency, HighPriority: b.HighPriority, SMS: b.Sms, Features: b.MmCapability,
		Area:     nas.TAI{PLMN: nas.PLMN{MCC: b.Mcc, MNC: b.Mnc}, TAC: nas.TAC(b.AreaTac)},
		Location: nf.Location{TAC: nas.TAC(b.GetTac()), HasTAC: b.Tac != nil, CellID: b.CellId, RAT: nf.RAT(b.Rat)},
		Allowed:  each(b.AllowedSlices, unpackSlice),
		Subscription: nf.AccessData{
			Slices: each(data.GetSlices(), unpackSlice), DefaultSlices: each(data.GetDefaultSlices(), unpackSlice),
			AMBR: nf.AMBR{Uplink: data.GetUplinkAmbr(), Downlink: data.GetDownlinkAmbr()}, GPSIs: data.GetGpsis(),
			RestrictedRATs: each(data.GetRestrictedRats(), text[string, nf.RAT]), Restricted5GC: data.GetRestricted_5Gc(),
			ForbiddenTACs: each(data.GetForbiddenTacs(), number[uint32, nas.TAC]),
			ServiceArea:   nf.ServiceArea{TACs: each(data.GetServiceAreaTacs(), number[uint32, nas.TAC]), NotAllowed: data.GetServiceAreaNotAllowed()},
		},
		Connected: b.Connected, Deadline: time.UnixMilli(b.DeadlineUnixMs), Unreachable: b.Unreachable, Leaving: gmm.Reason(b.Leaving),
	}
	r.Node, r.Connection, r.Epoch, r.SMSF, r.Notice = b.Node, b.Connection, b.Epoch, b.Smsf, gmm.Reason(b.Notice)
	r.SignedCallback = b.SignedCallback
	r.Radio = connection.RadioCapability{Full: b.RadioCapability, ForPaging: b.RadioCapabilityForPaging}
	var opened bool
	if r.Security.KAMF, opened = s.open(&b, r.ID()); !opened {
		r.Epoch = Unsealable
	}
	return nil
}

func packSlice(s nas.SNSSAI) uint32   { return uint32(s.SST())<<24 | s.SD() }
func unpackSlice(n uint32) nas.SNSSAI { return nas.NewSNSSAI(uint8(n>>24), n) }

func text[From, To ~string](from From) To   { return To(from) }
func number[From, To ~uint32](from From) To { return To(from) }

func each[From, To any](from []From, convert func(From) To) []To {
	if len(from) == 0 {
		return nil
	}
	to := make([]To, len(from))
	for i := range from {
		to[i] = convert(from[i])
	}
	return to
}
