package sso

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	trialLife = time.Hour
	// These limit how much of a provider's response a report shows.
	shownAttributes, shownValues, shownBytes = 100, 500, 500
)

// trialReport is what a trial sign-in found. It has signed nobody in.
type trialReport struct {
	Passed     bool                        `json:"passed"`
	Problem    string                      `json:"problem" doc:"Why the trial failed. Empty if it passed."`
	At         time.Time                   `json:"at"`
	Subject    string                      `json:"subject" doc:"The id by which the connection would identify the user."`
	Email      string                      `json:"email"`
	Name       string                      `json:"name"`
	Groups     []string                    `json:"groups" doc:"The user's groups at the identity provider or directory."`
	Roles      []string                    `json:"roles" doc:"The roles that role_map gives to those groups."`
	Attributes []company.ReceivedAttribute `json:"attributes" doc:"The attributes or claims that were received. Very long ones are truncated."`
}

var errNoTrial = kit.ErrNotFound.WithMessage("You have not finished a trial sign-in with this connection's current settings in the last hour")

// beginTrial returns the identity provider's URL. It returns "" if the trial has already finished, because it was for a directory or could not begin.
func (m *sso) beginTrial(ctx context.Context, c *company.Connection, login directoryLogin, inConsole bool) (string, error) {
	p := kit.CallerFrom(ctx).Principal
	if err := company.CheckCaller(p, m.Now()); err != nil {
		return "", err
	}
	if !c.Type.InBrowser() {
		var problems kit.FieldErrors
		for field, text := range map[string]string{"username": login.Username, "password": login.Password} {
			if text == "" {
				problems.Check(field, bind.ErrRequired)
			}
		}
		if err := problems.Err(); err != nil {
			return "", err
		}
		who, failure := m.tryDirectory(ctx, c, login)
		return "", m.recordTrial(ctx, c, p.UserID, who, failure)
	}
	address, failure := m.Params().Broker.BeginTrial(ctx, c, company.Trial{UserID: p.UserID, InConsole: inConsole})
	if errors.Is(failure, kit.ErrUnavailable) {
		return "", m.recordTrial(ctx, c, p.UserID, company.Person{}, failure)
	}
	return address, failure
}

// tryDirectory counts a wrong password as a sign-in would. Otherwise a trial would allow unlimited guesses.
func (m *sso) tryDirectory(ctx context.Context, c *company.Connection, login directoryLogin) (company.Person, error) {
	found, err := m.search(ctx, c, company.Query{Typed: ident.Clean(login.Username)})
	if err != nil {
		return company.Person{}, err
	}
	entry, err := m.entryOf(ctx, c, found)
	if err != nil {
		return company.Person{}, err
	}
	defer entry.Close()
	switch err := m.Params().Directories.Try(ctx, c.TenantID, entry, login.Password); {
	case errors.Is(err, auth.ErrInvalidCredentials):
		return company.Person{}, errors.New("the directory found the user, and refused the password")
	case err != nil:
		return company.Person{}, err
	}
	return found.Person, nil
}

// finishTrial responds to the browser at the end of a trial. The browser could be anyone's, so it is not shown the report.
func (m *sso) finishTrial(call *http_server.Call, c *company.Connection, trial company.Trial, who company.Person, failure error) (http_server.Raw, error) {
	if err := m.recordTrial(call.Context(), c, trial.UserID, who, failure); err != nil {
		return http_server.Raw{}, err
	}
	if trial.InConsole && m.site != nil {
		v := m.site.VisitOf(call)
		v.Tenant, v.ReturnTo = c.TenantID, ""
		return redirect(v.URL(connectionPage, "id", c.Key) + "#test"), nil
	}
	return http_server.Raw{
		Header: http.Header{"Content-Type": {"text/plain; charset=utf-8"}, "Referrer-Policy": {"no-referrer"}},
		Body:   []byte("The trial sign-in has finished, and nobody was signed in. Read its report with GET /apis/v1/sso/connection/" + c.Key + "/trial\n"),
	}, nil
}

// whyNotAdmitted says why a verified person who is new to the connection would not get an account.
func whyNotAdmitted(c *company.Connection, who company.Person) error {
	switch {
	case who.Email == "":
		return errors.New("no email address was received; send one, or name its attribute in the connection's settings")
	case ident.MailDomain(who.Email) == "":
		return fmt.Errorf("%.255q was received as the email address, and is not one", who.Email)
	case !c.Covers(who.Email):
		return fmt.Errorf("the email address %s is not at one of the connection's domains", who.Email)
	case who.Incomplete:
		return company.Down(c, company.ErrNoUserinfo)
	case who.Unverified:
		return fmt.Errorf("the identity provider does not vouch for the email address %s: email_verified or xms_edov is false, or Google does not manage the account", who.Email)
	}
	return nil
}

func clipped(values ...string) []string {
	shown := []string{}
	for _, value := range values[:min(len(values), shownValues)] {
		if len(value) > shownBytes {
			value = value[:shownBytes] + "…"
		}
		shown = append(shown, strings.ToValidUTF8(value, ""))
	}
	return shown
}

func (m *sso) reportOf(c *company.Connection, who company.Person, failure error) trialReport {
	if failure == nil {
		failure = whyNotAdmitted(c, who)
	}
	facts := clipped(who.Subject, who.Email, cmp.Or(who.DisplayName, strings.TrimSpace(who.FirstName+" "+who.LastName)))
	report := trialReport{
		Passed: failure == nil, At: m.Now(), Subject: facts[0], Email: facts[1], Name: facts[2],
		Groups: clipped(who.Groups...), Roles: c.RolesOf(who.Groups), Attributes: []company.ReceivedAttribute{},
	}
	if refusal, ok := errors.AsType[*kit.Error](failure); ok {
		report.Problem = refusal.Message
	} else if failure != nil {
		text := fmt.Sprintf("%.2000s", ident.OneLine(failure.Error()))
		report.Problem = strings.ToUpper(text[:1]) + text[1:]
	}
	for _, a := range who.Received[:min(len(who.Received), shownAttributes)] {
		report.Attributes = append(report.Attributes, company.ReceivedAttribute{Name: clipped(a.Name)[0], Values: clipped(a.Values...)})
	}
	return report
}

// recordTrial stores the report for the administrator who began the trial, and records a pass on the connection.
func (m *sso) recordTrial(ctx context.Context, tried *company.Connection, userID string, who company.Person, failure error) error {
	report := m.reportOf(tried, who, failure)
	plain, err := json.Marshal(report)
	if err != nil {
		return err
	}
	return m.Administer(ctx, tried.TenantID, func(tx *database.Tx) error {
		c, err := m.findConnection(tx, tried.Key)
		if err != nil || c.Revision != tried.Revision {
			return cmp.Or(err, error(errRevised))
		}
		if _, err := m.Params().Users.Get(tx.Context(), c.TenantID, userID); err != nil {
			return err
		}
		if report.Passed {
			c.TestedAt = &report.At
			if err := m.putConnection(tx, c); err != nil {
				return err
			}
		}
		if err := putTrial(tx, userID, c.Key, m.seal.Encrypt(plain, placeOf(trialTable, c.TenantID, c.Key, userID)), report.At.Add(trialLife)); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, ConnectionTested{Key: c.Key, Passed: report.Passed, UserID: userID})
	})
}

// lastTrial returns the report of the caller's latest trial, or nil.
func (m *sso) lastTrial(ctx context.Context, p *kit.Principal, key string) (report *trialReport, err error) {
	err = m.Params().Database.Read(ctx, p.TenantID, func(tx *database.Tx) error {
		sealed, err := findTrial(tx, p.UserID, key, m.Now())
		if err != nil || sealed == nil {
			return err
		}
		plain, err := m.seal.Decrypt(sealed, placeOf(trialTable, p.TenantID, key, p.UserID))
		return cmp.Or(err, json.Unmarshal(plain, &report))
	})
	return report, err
}
