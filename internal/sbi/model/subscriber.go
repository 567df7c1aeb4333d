package model

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Limits on what is taken from a UDM or a PCF, since it is stored with the UE.
const (
	MaxSlices       = 64
	MaxDNNsPerSlice = 256
	MaxStoredSMFs   = 64
)

// NewSubscription joins a subscriber's slices with their DNNs. The slices of
// nssai, which may be nil, come first and in its order; then those that only
// infos has. A barred DNN is not subscribed.
func NewSubscription(nssai *Nssai, infos map[string]SnssaiInfo) (*nf.Subscription, error) {
	var subscribed subscribedSlices
	if nssai != nil {
		for i, listed := range slices.Concat(nssai.DefaultSingleNssais, nssai.SingleNssais) {
			if err := subscribed.addSlice(listed, i < len(nssai.DefaultSingleNssais)); err != nil {
				return nil, fmt.Errorf("nssai: %w", err)
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(infos)) {
		if err := subscribed.addDNNs(key, infos[key].DnnInfos); err != nil {
			return nil, fmt.Errorf("subscribedSnssaiInfos %.16q: %w", key, err)
		}
	}
	return &nf.Subscription{Slices: subscribed}, nil
}

type subscribedSlices []nf.SubscribedSlice

func (s subscribedSlices) index(snssai nas.SNSSAI) int {
	return slices.IndexFunc(s, func(slice nf.SubscribedSlice) bool { return slice.SNSSAI == snssai })
}

// entry returns the slice, which it adds if need be.
func (s *subscribedSlices) entry(snssai nas.SNSSAI) (*nf.SubscribedSlice, error) {
	if i := s.index(snssai); i >= 0 {
		return &(*s)[i], nil
	}
	if len(*s) == MaxSlices {
		return nil, fmt.Errorf("more than %d slices", MaxSlices)
	}
	*s = append(*s, nf.SubscribedSlice{SNSSAI: snssai})
	return &(*s)[len(*s)-1], nil
}

func (s *subscribedSlices) addSlice(listed *Snssai, isDefault bool) error {
	snssai, err := listed.Value()
	if err != nil || snssai.IsZero() {
		return err
	}
	slice, err := s.entry(snssai)
	if err == nil && isDefault {
		slice.Default = true
	}
	return err
}

// parseKey lets the slices known so far decide whether two digits are decimal or hex.
func (s subscribedSlices) parseKey(key string) (nas.SNSSAI, error) {
	snssai, err := ParseSnssaiKey(key)
	if sst, hexErr := strconv.ParseUint(key, 16, 8); hexErr == nil && len(key) == 2 && s.index(snssai) < 0 {
		if asHex := nas.NewSNSSAI(uint8(sst), nas.NoSD); s.index(asHex) >= 0 {
			return asHex, nil
		}
	}
	return snssai, err
}

func (s *subscribedSlices) addDNNs(key string, infos []DnnInfo) error {
	snssai, err := s.parseKey(key)
	if err != nil {
		return errors.New("the key is no S-NSSAI")
	}
	slice, err := s.entry(snssai)
	if err != nil {
		return err
	}
	for _, info := range infos {
		if info.DnnBarred || info.Dnn == "" {
			continue
		}
		slice.DNNs = append(slice.DNNs, info.Dnn)
		for _, id := range info.SmfList {
			if len(slice.SMFs) == MaxDNNsPerSlice || len(id) > MaxNameLength {
				return fmt.Errorf("smfList: more than %d entries in the slice, or one above %d bytes", MaxDNNsPerSlice, MaxNameLength)
			}
			slice.SMFs = append(slice.SMFs, nf.SubscribedSMF{DNN: info.Dnn, InstanceID: id})
		}
		if info.DefaultDnnIndicator && info.Dnn != nas.WildcardDNN {
			slice.DefaultDNN = cmp.Or(slice.DefaultDNN, info.Dnn)
		}
	}
	return checkDNNs(slice.DNNs...)
}

func checkDNNs(dnns ...nas.DNN) error {
	if len(dnns) > MaxDNNsPerSlice {
		return fmt.Errorf("more than %d DNNs", MaxDNNsPerSlice)
	}
	for _, dnn := range dnns {
		if len(dnn) > MaxDNNLength {
			return fmt.Errorf("DNN %.32q is longer than %d bytes", dnn, MaxDNNLength)
		}
	}
	return nil
}

// Value lists the SMFs: those of PDU sessions by ID, those of PDN connections,
// then that for emergencies. It skips an entry that cannot name a session.
func (d *UeContextInSmfData) Value() ([]nf.StoredSMF, error) {
	var stored []nf.StoredSMF
	for key, session := range d.PduSessions {
		id, err := strconv.ParseUint(key, 10, 8)
		if err != nil || !nas.PDUSessionID(id).Valid() {
			continue
		}
		snssai, err := session.SingleNssai.Value()
		if err != nil {
			return nil, fmt.Errorf("pduSessions %d: %w", id, err)
		}
		stored = append(stored, nf.StoredSMF{
			SMF: session.SmfInstanceID, Session: nas.PDUSessionID(id), DNN: session.Dnn, SNSSAI: snssai, PLMN: session.PlmnID.Value(),
		})
	}
	slices.SortFunc(stored, func(a, b nf.StoredSMF) int { return cmp.Compare(a.Session, b.Session) })
	for _, pgw := range d.PgwInfo {
		stored = append(stored, nf.StoredSMF{SMF: pgw.PgwFqdn, DNN: pgw.Dnn, PLMN: pgw.PlmnID.Value()})
	}
	if e := d.EmergencyInfo; e != nil {
		stored = append(stored, nf.StoredSMF{SMF: cmp.Or(e.SmfInstanceID, e.PgwFqdn), PLMN: e.PlmnID.Value(), Emergency: true})
	}
	stored = slices.DeleteFunc(stored, func(s nf.StoredSMF) bool { return s.SMF == "" })
	if err := checkStoredSMFs(stored); err != nil {
		return nil, err
	}
	return stored, nil
}

func checkStoredSMFs(stored []nf.StoredSMF) error {
	if len(stored) > MaxStoredSMFs {
		return fmt.Errorf("more than %d SMFs", MaxStoredSMFs)
	}
	for _, s := range stored {
		if len(s.SMF) > MaxNameLength || len(s.PLMN.MCC) > 3 || len(s.PLMN.MNC) > 3 {
			return fmt.Errorf("the name or the PLMN of SMF %.32q is too long", s.SMF)
		}
		if err := checkDNNs(s.DNN); err != nil {
			return err
		}
	}
	return nil
}
