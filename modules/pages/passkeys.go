package pages

import (
	"cmp"
	"encoding/json"
	"net/http"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/passkey"
)

func (m *pages) passkeyDomain() string {
	if m.Params().Passkeys == nil {
		return ""
	}
	return m.Params().Passkeys.Domain()
}

func (m *pages) addPasskeys() error {
	keys := m.Params().Passkeys
	if keys == nil {
		return nil
	}
	beginSignIn := func(v *web.Visit) (passkey.Options, error) { return keys.BeginSignIn(v.Context(), v.Tenant) }
	beginAdding := func(v *web.Visit) (passkey.Options, error) { return keys.BeginAdding(v.Context(), v.Principal) }
	return m.AddActions(
		web.Action{Path: "/account/passkey/login/begin", Access: public, From: web.LoginPath, Do: m.inTenant(asJSON(beginSignIn))},
		web.Action{Path: "/account/passkey/login", Access: public, Rate: http_server.RateLogin, From: web.LoginPath, Do: func(v *web.Visit) (web.Response, error) {
			answer, err := answerOf(v, beginSignIn)
			if err != nil {
				return web.Response{}, err
			}
			grant, err := keys.SignIn(v.Context(), v.Tenant, answer, deviceOf(v))
			return m.enter(v, grant, err)
		}},
		web.Action{Path: "/account/passkey/add/begin", Access: fresh, From: securityPath, Do: asJSON(beginAdding)},
		web.Action{Path: "/account/passkey/add", Access: fresh, From: securityPath, Done: "The passkey has been added.", Do: func(v *web.Visit) (web.Response, error) {
			answer, err := answerOf(v, beginAdding)
			if err == nil {
				_, err = keys.Add(v.Context(), v.Principal, v.Get("name"), answer)
			}
			return v.Done(err)
		}},
		web.Action{Path: "/account/passkey/delete", Access: fresh, From: securityPath, Done: "The passkey has been deleted.", Do: func(v *web.Visit) (web.Response, error) {
			if !v.Confirmed() {
				return v.Ask(web.Question{Title: "Delete this passkey?", Text: "It will no longer sign you in. Remove it from your device too.", Button: "Delete passkey"})
			}
			return v.Done(keys.Delete(v.Context(), v.Principal, v.Get("passkey")))
		}},
	)
}

func asJSON(begin func(*web.Visit) (passkey.Options, error)) func(*web.Visit) (web.Response, error) {
	return func(v *web.Visit) (web.Response, error) {
		options, err := begin(v)
		body, encodeErr := json.Marshal(options)
		return web.Response{Header: http.Header{"Content-Type": {"application/json"}}, Body: body}, cmp.Or(err, encodeErr)
	}
}

// answerOf reads the browser's answer. The script posts none where it could not begin, and beginning again tells why.
func answerOf(v *web.Visit, begin func(*web.Visit) (passkey.Options, error)) (answer passkey.Answer, err error) {
	if json.Unmarshal([]byte(v.Get("answer")), &answer) != nil {
		_, err = begin(v)
		err = cmp.Or(err, error(kit.ErrValidation.WithMessage("The browser gave no passkey; try again")))
	}
	return answer, err
}
