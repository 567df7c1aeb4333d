package model

import "github.com/amf-router/amf-router/internal/nf"

// NsmsfSMS is the root of TS 29.540's API below an SMSF's apiRoot.
const NsmsfSMS = "/nsmsf-sms/v2"

// UeSmsContextData is the request that activates SMS for a UE, and its answer.
type UeSmsContextData struct {
	Supi       string        `json:"supi"`
	Pei        string        `json:"pei,omitempty"`
	Gpsi       string        `json:"gpsi,omitempty"`
	AmfID      string        `json:"amfId"` // an NF instance ID
	Guamis     []*Guami      `json:"guamis,omitempty"`
	AccessType AccessType    `json:"accessType"`
	RatType    nf.RAT        `json:"ratType,omitempty"`
	UeLocation *UserLocation `json:"ueLocation,omitempty"`
}

// SmsRecordData is the request that carries an uplink SMS.
type SmsRecordData struct {
	SmsRecordID string           `json:"smsRecordId"`
	SmsPayload  *RefToBinaryData `json:"smsPayload"`
	AccessType  AccessType       `json:"accessType,omitempty"`
	Pei         string           `json:"pei,omitempty"`
	Gpsi        string           `json:"gpsi,omitempty"`
	UeLocation  *UserLocation    `json:"ueLocation,omitempty"`
}

// SmsRecordDeliveryData is the answer to an uplink SMS.
type SmsRecordDeliveryData struct {
	SmsRecordID    string            `json:"smsRecordId"`
	DeliveryStatus SmsDeliveryStatus `json:"deliveryStatus"`
}

// SmsDeliveryStatus says how far an SMS has come.
type SmsDeliveryStatus string

// Two of the states of delivery.
const (
	SMSFAccepted      SmsDeliveryStatus = "SMS_DELIVERY_SMSF_ACCEPTED"
	SMSDeliveryFailed SmsDeliveryStatus = "SMS_DELIVERY_FAILED"
)
