package nfclient

import (
	"cmp"
	"encoding/json"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// maxCreateJSON is where free5GC cuts off a part, in bytes.
const maxCreateJSON = 1400

func (c *Client) createData(create *nf.CreateSMContext) *model.SmContextCreateData {
	ue := &create.Subscriber
	data := &model.SmContextCreateData{
		Supi:                ue.SUPI,
		UnauthenticatedSupi: ue.UnauthenticatedSUPI && ue.SUPI != "",
		Pei:                 ue.PEI,
		Gpsi:                ue.GPSI,
		PduSessionID:        create.Key.ID,
		OldPduSessionID:     create.OldPDUSessionID,
		RequestType:         model.NewRequestType(create.RequestType),
		N1SmMsg:             n1Ref,

		Dnn:            create.DNN,
		SelectedDnn:    create.SelectedDNN,
		SelMode:        create.SelectionMode,
		SNssai:         model.NewSnssai(create.SNSSAI),
		HplmnSnssai:    model.NewSnssai(create.MappedSNSSAI),
		AltSnssai:      model.NewSnssai(create.AlternativeSNSSAI),
		AltHplmnSnssai: model.NewSnssai(create.MappedAlternativeSNSSAI),

		ServingNfID:        c.amf.InstanceID,
		Guami:              c.guami,
		ServingNetwork:     c.guami.PlmnID,
		SmContextStatusURI: c.root.SMContextStatus(create.Key),

		AnType:         model.NewAccessType(ue.Access),
		RatType:        model.NewRatType(ue),
		UeLocation:     model.NewUserLocation(c.amf.PLMN, ue),
		PresenceInLadn: model.NewPresenceState(create.LADNPresence),

		MaRequestInd:            create.RequestType == nas.MAPDURequest,
		MaNwUpgradeInd:          create.MAUpgradeAllowed,
		N3gPathSwitchSupportInd: create.PathSwitching,
		OnboardingInd:           create.Onboarding,
		CpCiotEnabled:           create.ControlPlaneCIoT,
		CpOnlyInd:               create.ControlPlaneOnly,
	}
	if create.ReplaceInPlace {
		data.Dnn, data.SelectedDnn = cmp.Or(data.SelectedDnn, data.Dnn), ""
		if data.AltSnssai != nil {
			data.SNssai, data.HplmnSnssai, data.AltSnssai, data.AltHplmnSnssai = data.AltSnssai, data.AltHplmnSnssai, nil, nil
		}
	}
	if create.BothAccesses {
		data.AdditionalAnType = model.NewAccessType(ue.Access.Other())
	}
	return data
}

// dispensable lists what a create can do without, the least useful first.
var dispensable = []func(*model.SmContextCreateData){
	func(d *model.SmContextCreateData) { d.UeLocation.EutraLocation, d.UeLocation.N3gaLocation = nil, nil },
	func(d *model.SmContextCreateData) { d.Gpsi = "" },
	func(d *model.SmContextCreateData) {
		if d.Supi != "" && !d.UnauthenticatedSupi {
			d.Pei = ""
		}
	},
}

// encodeCreate drops optional fields while the JSON exceeds maxCreateJSON. What
// is still too long goes out all the same: other SMFs take it.
func encodeCreate(b *buffers, data *model.SmContextCreateData) ([]byte, error) {
	for _, drop := range dispensable {
		if text, err := b.encode(data); err != nil || len(text) <= maxCreateJSON {
			return text, err
		}
		drop(data)
	}
	return b.encode(data)
}

// smfSearch returns the parameters by which an SCP is to choose the SMF.
func (c *Client) smfSearch(create *nf.CreateSMContext) []sbi.Param {
	search := []sbi.Param{}
	if dnn := cmp.Or(create.SelectedDNN, create.DNN); dnn != "" {
		search = append(search, sbi.Param{Name: "dnn", Value: string(dnn.NetworkIdentifier())})
	}
	if slice := model.NewSnssai(cmp.Or(create.AlternativeSNSSAI, create.SNSSAI)); slice != nil {
		search = append(search, sbi.Param{Name: "snssais", Value: jsonText([]*model.Snssai{slice})})
	}
	if at := create.Subscriber.Location; at.HasTAC {
		search = append(search, sbi.Param{Name: "tai", Value: jsonText(model.NewTai(c.amf.PLMN, at.TAC))})
	}
	return search
}

// jsonText returns the form that a structured parameter has in a query or a header.
func jsonText[T []*model.Snssai | model.Tai | model.PlmnID](value T) string {
	text, _ := json.Marshal(value) // these types cannot fail
	return string(text)
}

func isN1Only(update *nf.UpdateSMContext) bool {
	return len(update.N1) > 0 && update.Continuation == nf.Continuation{} && update.Release == "" && !hasReport(&update.Report)
}

func hasReport(r *nf.RANReport) bool {
	return !r.N2.IsZero() || r.UserPlane != "" || r.Handover != "" || r.PathSwitch != 0 || r.Cause != nil
}

func (c *Client) updateData(update *nf.UpdateSMContext) *model.SmContextUpdateData {
	ue, report := &update.Subscriber, &update.Report
	data := &model.SmContextUpdateData{
		PresenceInLadn: model.NewPresenceState(update.LADNPresence),
		MaRequestInd:   update.MARequest,
		MaNwUpgradeInd: update.MAUpgradeAllowed,
		ExemptionInd:   model.NewExemptionInd(update.Exemption),

		UpCnxState:         report.UserPlane,
		HoState:            report.Handover,
		TargetID:           model.NewNgRanTargetID(c.amf.PLMN, report.Target),
		ToBeSwitched:       report.PathSwitch == nf.ToBeSwitched,
		FailedToBeSwitched: report.PathSwitch == nf.FailedToBeSwitched,
		NgApCause:          (*model.NgApCause)(report.Cause),

		Release: update.Release != "",
		Cause:   update.Release,
	}
	if len(update.N1) > 0 {
		data.N1SmMsg = n1Ref
	}
	if update.ReleaseAccess {
		data.MaReleaseInd = model.NewMaReleaseIndication(ue.Access)
	}
	if !report.N2.IsZero() {
		data.N2SmInfo, data.N2SmInfoType = n2Ref, report.N2.Type
	}
	if update.TargetAccess || report.UserPlane == nf.Activating {
		data.AnType, data.RatType = model.NewAccessType(ue.Access), model.NewRatType(ue)
	}
	if update.TargetAccess || hasReport(report) {
		data.UeLocation = model.NewUserLocation(c.amf.PLMN, ue)
	}
	return data
}
