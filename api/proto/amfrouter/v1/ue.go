package amfrouterv1

import "cmp"

// ID returns the ue_id by which other messages name the UE.
func (x *UE) ID() string { return cmp.Or(x.GetSupi(), x.GetPei()) }

// NewUplink returns the request for a plain NAS message that a UE has sent over 3GPP access.
func NewUplink(ueID string, octets []byte) *SendUplinkRequest {
	return &SendUplinkRequest{UeId: ueID, Message: &SendUplinkRequest_Octets{Octets: octets}}
}
