package convert

import (
	"strings"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/known/fieldmaskpb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
)

// MaxPaths bounds the paths of a field mask.
const MaxPaths = 64

// Update reads a field mask, and returns the change that it makes: each field
// that it names gets the value that it has in from, or none. The change may be
// applied many times. If it fails, the MM context is as it was.
func Update(from *pb.UE, mask *fieldmaskpb.FieldMask, now time.Time) (func(*uectx.MMContext) error, error) {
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
