package amfrouterv1

import "cmp"

// ID returns the ue_id by which other messages name the UE.
func (x *UE) ID() string { return cmp.Or(x.GetSupi(), x.GetPei()) }
