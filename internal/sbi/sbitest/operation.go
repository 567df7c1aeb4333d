package sbitest

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

const (
	namfFile = "TS29518_Namf_Communication.yaml"
	nsmfFile = "TS29502_Nsmf_PDUSession.yaml"
	nudmFile = "TS29503_Nudm_SDM.yaml"
	npcfFile = "TS29507_Npcf_AMPolicyControl.yaml"
	nnefFile = "TS29256_Nnef_Authentication.yaml"
	nnrfFile = "TS29510_Nnrf_NFManagement.yaml"
)

// apis gives the file of each API by its root.
var apis = map[string]string{
	model.NamfCommunication:   namfFile,
	model.NsmfPDUSession:      nsmfFile,
	model.NausfAuth:           "TS29509_Nausf_UEAuthentication.yaml",
	model.NudmUECM:            "TS29503_Nudm_UECM.yaml",
	model.NsmsfSMS:            "TS29540_Nsmsf_SMService.yaml",
	model.NudmSDM:             nudmFile,
	model.NpcfAMPolicyControl: npcfFile,
	model.NnefAuthentication:  nnefFile,
	"/nnrf-nfm/v1":            nnrfFile,
	"/nnrf-disc/v1":           "TS29510_Nnrf_NFDiscovery.yaml",
}

// callbacks are told apart by a member of their JSON and the end of their URI.
// Each is declared by the POST or PUT to a path of a file, under a URI expression.
var callbacks = []struct{ member, suffix, file, path, expression string }{
	{"statusInfo", "", nsmfFile, "/sm-contexts", "smContextStatusUri"},
	{"n1n2MsgDataUri", "", namfFile, "/ue-contexts/{ueContextId}/n1-n2-messages", "n1n2FailureTxfNotifURI"},
	{"n1MessageContainer", "", namfFile, "/ue-contexts/{ueContextId}/n1-n2-messages/subscriptions", "n1NotifyCallbackUri"},
	{"n2InfoContainer", "", namfFile, "/ue-contexts/{ueContextId}/n1-n2-messages/subscriptions", "n2NotifyCallbackUri"},
	{"deregReason", "", "TS29503_Nudm_UECM.yaml", "/{ueId}/registrations/amf-3gpp-access", "deregCallbackUri"},
	{"notifyItems", "", nudmFile, "/{ueId}/sdm-subscriptions", "callbackReference"},
	{"resourceUri", "/update", npcfFile, "/policies", "/update"},
	{"resourceUri", "/terminate", npcfFile, "/policies", "/terminate"},
	{"notifType", "", nnefFile, "/uav-authentications", "authNotification"},
	{"nfInstanceUri", "", nnrfFile, "/subscriptions", "nfStatusNotificationUri"},
}

// An operation is a method of a path, or a callback.
type operation struct {
	node
	parameters []node
	// undeclaredMultipart is set for Nnef_Authentication, whose JSON refers to
	// parts although it declares no multipart body.
	undeclaredMultipart bool
}

func newOperation(pathItem node, method string) operation {
	op := pathItem.get(strings.ToLower(method))
	return operation{op, slices.Concat(pathItem.get("parameters").items(), op.get("parameters").items()), op.file == nnefFile}
}

func (l *library) operation(r Request, path string) (operation, error) {
	if strings.HasSuffix(path, "/oauth2/token") {
		return matchPath(l.file("TS29510_Nnrf_AccessToken.yaml"), r.Method, "/oauth2/token")
	}
	err := errors.New("no API has this path, and no callback this JSON")
	for root, file := range apis {
		if _, rest, ok := strings.Cut(path, root+"/"); ok {
			var op operation
			if op, err = matchPath(l.file(file), r.Method, "/"+rest); err == nil {
				return op, nil
			}
		}
	}
	if op, ok := l.callback(r, path); ok {
		return op, nil
	}
	return operation{}, err
}

// matchPath prefers the template with the fewest variables.
func matchPath(api node, method, path string) (best operation, err error) {
	fewest := -1
	for template, item := range api.get("paths").members() {
		matches := slices.EqualFunc(strings.Split(template, "/"), strings.Split(path, "/"), func(want, got string) bool {
			return want == got || strings.HasPrefix(want, "{") && got != ""
		})
		if !matches {
			continue
		}
		if op, variables := newOperation(item, method), strings.Count(template, "{"); op.value != nil && (fewest < 0 || variables < fewest) {
			best, fewest = op, variables
		}
	}
	if fewest < 0 {
		return operation{}, fmt.Errorf("%s has no such operation", api.file)
	}
	return best, nil
}

func (l *library) callback(r Request, path string) (operation, bool) {
	var members map[string]json.RawMessage
	body, err := sbi.ParseBody(r.Header.Get("Content-Type"), r.Body)
	if r.Method != http.MethodPost || err != nil || json.Unmarshal(body.JSON, &members) != nil {
		return operation{}, false
	}
	for _, c := range callbacks {
		if members[c.member] == nil || !strings.HasSuffix(path, c.suffix) {
			continue
		}
		resource := l.file(c.file).get("paths", c.path)
		declaring := resource.get("post")
		if declaring.value == nil {
			declaring = resource.get("put")
		}
		for _, declared := range declaring.get("callbacks").members() {
			for expression, item := range declared.members() {
				if strings.Contains(expression, c.expression) {
					return newOperation(item, r.Method), true
				}
			}
		}
	}
	return operation{}, false
}

func (op operation) checkQuery(query url.Values) error {
	for _, parameter := range op.parameters {
		name, _ := parameter.get("name").value.(string)
		if parameter.get("in").value != "query" {
			continue
		}
		if !query.Has(name) && parameter.get("required").value == true {
			return fmt.Errorf("the query parameter %s is required", name)
		}
		for _, text := range query[name] {
			if err := checkParameter(parameter, text); err != nil {
				return fmt.Errorf("query parameter %s: %w", name, err)
			}
		}
		query.Del(name)
	}
	for name := range query {
		return fmt.Errorf("no such query parameter: %s", name)
	}
	return nil
}

func checkParameter(parameter node, text string) error {
	schema := parameter.get("content", sbi.MediaJSON, "schema")
	if schema.value == nil {
		schema = parameter.get("schema")
		return schema.validate(fromText(schema, text), asRequest)
	}
	var value any
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		return err
	}
	return schema.validate(value, asRequest)
}

// fromText reads a value of a query or a form as its schema's type.
func fromText(schema node, text string) any {
	switch schema.get("type").value {
	case "array":
		var items []any
		for item := range strings.SplitSeq(text, ",") {
			items = append(items, fromText(schema.get("items"), item))
		}
		return items
	case "integer", "number", "boolean", "object":
		var value any
		if json.Unmarshal([]byte(text), &value) == nil {
			return value
		}
	}
	return text
}

func checkForm(schema node, data []byte) error {
	form, err := url.ParseQuery(string(data))
	if err != nil {
		return err
	}
	object := map[string]any{}
	for name := range form {
		object[name] = fromText(schema.get("properties", name), form.Get(name))
	}
	return schema.validate(object, asRequest)
}
