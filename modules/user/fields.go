package user

import (
	"cmp"
	"errors"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

// Profile holds the fields that users may write themselves. A nil field is left
// alone, and an empty one is cleared.
type Profile struct {
	Username    *string     `json:"username" doc:"A name to sign in with, which is unique in the tenant and cannot contain @."`
	DisplayName *string     `json:"display_name" doc:"The name to show for the user." example:"Ada Lovelace"`
	FirstName   *string     `json:"first_name" doc:"The user's first name."`
	LastName    *string     `json:"last_name" doc:"The user's last name."`
	AvatarURL   *string     `json:"avatar_url" doc:"The http or https URL of the user's picture."`
	Locale      *string     `json:"locale" doc:"The language of the user's pages and emails, as a BCP 47 tag such as pt-BR. At registration the default comes from the Accept-Language header."`
	Metadata    *kit.Object `json:"metadata" doc:"Your own data about the user, which the user can also edit. It replaces the whole stored object."`
}

// Fields adds to Profile what only administrators may write.
type Fields struct {
	Profile
	Email              *string     `json:"email" doc:"The user's email address, which is unique in the tenant. Required when creating a user." example:"ada@example.com"`
	EmailVerified      *bool       `json:"email_verified" doc:"Whether the email address counts as verified. The default for a new user is true."`
	Status             *Status     `json:"status" doc:"One of active, inactive or suspended. Only active users can sign in. The default for a new user is active."`
	AppMetadata        *kit.Object `json:"app_metadata" doc:"Your own data about the user, which only administrators can edit. It replaces the whole stored object."`
	Roles              *[]string   `json:"roles" doc:"The keys of all the roles that the user should have. Setting it needs the permission role.assign. By default a new user gets the tenant's default roles."`
	MustChangePassword *bool       `json:"must_change_password" doc:"Whether the user must choose a new password at their next sign-in. The default for a new user is false."`
}

// clean returns the fields as they are stored, and what is wrong with them.
func (f Fields) clean() (Fields, kit.FieldErrors) {
	var p kit.FieldErrors
	f.Email = cleanField(&p, "email", f.Email, ident.Email)
	f.Username = cleanField(&p, "username", f.Username, ident.Username)
	f.DisplayName = cleanField(&p, "display_name", f.DisplayName, ident.Name)
	f.FirstName = cleanField(&p, "first_name", f.FirstName, ident.Name)
	f.LastName = cleanField(&p, "last_name", f.LastName, ident.Name)
	f.AvatarURL = cleanField(&p, "avatar_url", f.AvatarURL, cleanAvatar)
	f.Locale = cleanField(&p, "locale", f.Locale, cleanLocale)
	f.Metadata = cleanField(&p, "metadata", f.Metadata, cleanObject)
	f.AppMetadata = cleanField(&p, "app_metadata", f.AppMetadata, cleanObject)
	f.Status = cleanField(&p, "status", f.Status, cleanStatus)
	return f, p
}

func cleanField[T any](problems *kit.FieldErrors, name string, value *T, clean func(T) (T, error)) *T {
	if value == nil {
		return nil
	}
	cleaned, err := clean(*value)
	problems.Check(name, err)
	return &cleaned
}

func cleanObject(o kit.Object) (kit.Object, error) {
	return o, cmp.Or(o.Check(), bind.CheckJSON([]byte(o)))
}

func cleanStatus(s Status) (Status, error) {
	if s != Active && s != Inactive && s != Suspended {
		return "", errors.New("must be one of active, inactive, suspended")
	}
	return s, nil
}

// cleanAvatar rejects javascript: and similar schemes, since applications put the URL into pages.
func cleanAvatar(text string) (string, error) {
	if text = strings.TrimSpace(text); text == "" {
		return "", nil
	}
	errAvatar := errors.New("must be an http or https URL of at most 2048 characters")
	if len(text) > 2048 {
		return "", kit.Because(kit.ReasonTooLong, errAvatar)
	}
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || strings.ContainsAny(text, "\"<> \r\n") {
		return "", errAvatar
	}
	return text, nil
}

// applyTo writes the given fields, except roles, into u.
func (f Fields) applyTo(u *User) {
	u.Email = *cmp.Or(f.Email, &u.Email)
	u.EmailVerified = *cmp.Or(f.EmailVerified, &u.EmailVerified)
	u.Username = *cmp.Or(f.Username, &u.Username)
	u.DisplayName = *cmp.Or(f.DisplayName, &u.DisplayName)
	u.FirstName = *cmp.Or(f.FirstName, &u.FirstName)
	u.LastName = *cmp.Or(f.LastName, &u.LastName)
	u.AvatarURL = *cmp.Or(f.AvatarURL, &u.AvatarURL)
	u.Locale = *cmp.Or(f.Locale, &u.Locale)
	u.Metadata = *cmp.Or(f.Metadata, &u.Metadata)
	u.AppMetadata = *cmp.Or(f.AppMetadata, &u.AppMetadata)
	u.MustChangePassword = *cmp.Or(f.MustChangePassword, &u.MustChangePassword)
	u.Status = *cmp.Or(f.Status, &u.Status)
}

// Usable returns the profile without its invalid fields. It is for a profile from another system, which the user cannot correct.
func (p Profile) Usable() Profile {
	_, problems := Fields{Profile: p}.clean()
	fields := map[string]**string{
		"username": &p.Username, "display_name": &p.DisplayName, "first_name": &p.FirstName, "last_name": &p.LastName, "avatar_url": &p.AvatarURL, "locale": &p.Locale,
	}
	for _, problem := range problems {
		if field := fields[problem.Field]; field != nil {
			*field = nil
		} else {
			p.Metadata = nil
		}
	}
	return p
}
