package convert

import (
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

// MaxPaths bounds the paths of a field mask.
const MaxPaths = 64

// Update reads a field mask, and returns the change that it makes: each field
// that it names gets the value that it has in from, or none. The change may be
// applied many times. If it fails, the MM context is as it was.
func Update(from *pb.UE, mask *fieldmaskpb.FieldMask, now time.Time) (func(*uectx.MMContext) error, error) {
	if update := updateOfState(from, mask.GetPaths()); update != nil {
		return update, nil
	}
	return updateOfAny(from, mask, now)
}

// stateFields are those that a node updates with each connection.
var stateFields = map[string]func(to, from *uectx.MMContext){
	"three_gpp.cm_state":     func(to, from *uectx.MMContext) { to.Accesses[nas.Access3GPP].CM = from.Accesses[nas.Access3GPP].CM },
	"location":               func(to, from *uectx.MMContext) { to.Location = from.Location },
	"marks.non_allowed_area": copyFlag(uectx.NonAllowedArea),
	"marks.high_priority":    copyFlag(uectx.HighPriority),
}

func copyFlag(flag uectx.Flags) func(to, from *uectx.MMContext) {
	return func(to, from *uectx.MMContext) { to.Flags = to.Flags&^flag | from.Flags&flag }
}

// updateOfState is a shortcut for a valid update of nothing but [stateFields]. It returns nil for any other.
func updateOfState(from *pb.UE, paths []string) func(*uectx.MMContext) error {
	isOther := func(path string) bool { return stateFields[path] == nil }
	if from.GetThreeGpp() == nil || len(paths) == 0 || len(paths) > MaxPaths || slices.ContainsFunc(paths, isOther) {
		return nil
	}
	var r Reader
	state := uectx.MMContext{Location: r.Location("", from.Location)}
	state.Accesses[nas.Access3GPP] = r.accessState("", from.ThreeGpp)
	if from.Marks != nil {
		state.Flags = readFlags(markFlags(from.Marks))
	}
	if r.Err() != nil {
		return nil
	}
	return func(mm *uectx.MMContext) error {
		for _, path := range paths {
			stateFields[path](mm, &state)
		}
		return nil
	}
}

// updateOfAny takes the context through its protobuf form, where a mask has its meaning.
func updateOfAny(from *pb.UE, mask *fieldmaskpb.FieldMask, now time.Time) (func(*uectx.MMContext) error, error) {
	var r Reader
	if len(mask.GetPaths()) == 0 {
		r.Fail("update_mask", "names no field; PutUE replaces them all")
	}
	paths := List(&r, "update_mask", mask.GetPaths(), MaxPaths, r.path)
	return func(mm *uectx.MMContext) error {
		merged, from := MMContextToProto(mm, now), proto.CloneOf(from) // merged takes parts of it
		for _, path := range paths {
			copyField(merged.ProtoReflect(), from.ProtoReflect(), path)
		}
		changed, err := MMContext(merged, now)
		if err != nil {
			return err
		}
		if changed.ID() != mm.ID() {
			return &FieldError{"update_mask", "would change the identity by which the UE is known; put a new UE instead"}
		}
		*mm = changed
		return nil
	}, r.Err()
}

// path resolves a path such as "three_gpp.cm_state".
func (r *Reader) path(text string) (path []protoreflect.FieldDescriptor) {
	message := (*pb.UE)(nil).ProtoReflect().Descriptor()
	for name := range strings.SplitSeq(text, ".") {
		var field protoreflect.FieldDescriptor
		if message != nil {
			field = message.Fields().ByName(protoreflect.Name(name))
		}
		if field == nil {
			r.Fail("update_mask", "%.40q is no field of UE, or lies within a list", text)
			return nil
		}
		if path, message = append(path, field), field.Message(); field.IsList() {
			message = nil
		}
	}
	return path
}

func copyField(to, from protoreflect.Message, path []protoreflect.FieldDescriptor) {
	switch field := path[0]; {
	case len(path) > 1:
		if to.Has(field) || from.Has(field) {
			copyField(to.Mutable(field).Message(), from.Get(field).Message(), path[1:])
		}
	case from.Has(field):
		to.Set(field, from.Get(field))
	default:
		to.Clear(field)
	}
}
