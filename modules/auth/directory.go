package auth

import (
	"cmp"
	"context"
	"errors"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// proveTyped checks a password that may belong to a company directory or be the user's own.
//
// The directory is asked first. In the other order, a correct guess at the user's own password could pass the lockout
// while concurrent wrong guesses were still waiting for the directory, uncounted.
func (m *AuthManager) proveTyped(ctx context.Context, tenantID, identifier, plain string, find credentialFinder) (Proof, error) {
	credential, who, err := m.beginGuess(ctx, tenantID, find)
	if err != nil {
		return Proof{}, err
	}
	// refusal stays nil if no directory has the person.
	entry, refusal := m.findEntry(ctx, tenantID, identifier, who.userID)
	if entry != nil {
		refusal = m.tryEntry(ctx, tenantID, entry, plain, credential.HasPassword() && (entry.UserID == "" || entry.UserID == who.userID))
		if entry.Close(); refusal == nil {
			return m.admitEntry(ctx, entry)
		}
	}
	if refusal != nil && !credential.HasPassword() {
		if errors.Is(refusal, ErrInvalidCredentials) { // A name that the directory lacks costs a hash, so this does too.
			_, _ = m.Params().Users.VerifyPassword(ctx, credential, plain)
		}
		return Proof{}, refusal
	}
	if err := m.judgePassword(ctx, tenantID, credential, who, plain); errors.Is(err, ErrInvalidCredentials) {
		return Proof{}, cmp.Or(refusal, err)
	} else if err != nil {
		return Proof{}, err
	}
	// The password is correct even if its hash cannot be upgraded right now.
	if err := m.Params().Users.UpgradePassword(ctx, tenantID, credential, plain); err != nil {
		m.Logger().Warn("Cannot upgrade a password hash", zap.String("user_id", credential.UserID), zap.Error(err))
	}
	return Proof{TenantID: tenantID, UserID: credential.UserID, CredentialVersion: credential.Version, AMR: []string{"pwd"}}, nil
}

func (m *AuthManager) findEntry(ctx context.Context, tenantID, identifier, userID string) (*rules.Entry[Proof], error) {
	if m.directories.Find == nil || userID == "" && !m.takes(identifier) {
		return nil, nil
	}
	return m.directories.Find(ctx, tenantID, identifier, userID)
}

// admitEntry is called after a correct password. A person who was not linked gets their own failure count only now, and it must know this IP address.
func (m *AuthManager) admitEntry(ctx context.Context, entry *rules.Entry[Proof]) (Proof, error) {
	proof, err := entry.Admit(ctx)
	if err == nil && entry.UserID == "" {
		err = m.settle(ctx, proof.TenantID, directoryOf(proof.UserID), true)
	}
	return proof, err
}

// directoryOf returns the account under which guesses at a linked user's directory password are counted.
func directoryOf(userID string) account {
	return account{subject: "directory:" + userID, userID: userID, silent: true, apart: true}
}

// tryEntry counts failures by directory entry and not by what was typed, since a directory accepts many spellings of one name.
//
// A directory's password has its own count, which no other password clears or delays. The result also goes to a linked user's own
// count. With ownFollows a failure does not, since the guess is next tried as their own password.
func (m *AuthManager) tryEntry(ctx context.Context, tenantID string, entry *rules.Entry[Proof], plain string, ownFollows bool) error {
	counted := []account{directoryOf(entry.UserID), accountOf(entry.UserID)}
	if entry.UserID == "" {
		counted = []account{{subject: "name:" + m.blind("directory", tenantID, entry.Name), silent: ownFollows}}
	}
	for _, who := range counted {
		if _, _, err := m.beginGuess(ctx, tenantID, func(*database.Tx) (user.Credential, account, error) { return user.Credential{}, who, nil }); err != nil {
			return err
		}
	}
	right, err := entry.Check(plain)
	if err != nil {
		return err
	}
	if !right && ownFollows {
		counted = counted[:1]
	}
	return m.endGuess(ctx, tenantID, right, counted...)
}

// confirmTyped verifies the password of a signed-in user, which may be their directory's.
func (m *AuthManager) confirmTyped(ctx context.Context, p *kit.Principal, plain string) (Proof, error) {
	if has := m.directories.Has; has != nil && checkGiven(plain) == nil {
		if linked, err := has(ctx, p.TenantID, p.UserID); err != nil {
			return Proof{}, err
		} else if linked {
			proof, err := m.proveTyped(ctx, p.TenantID, "", plain, m.credentialOf(p.UserID))
			if errors.Is(err, ErrInvalidCredentials) {
				err = ErrInvalidCurrentPassword
			}
			return proof, err
		}
	}
	// Only a password counts here, however recently the caller authenticated.
	credential, err := m.ConfirmPassword(ctx, &kit.Principal{TenantID: p.TenantID, UserID: p.UserID}, "password", plain)
	if errors.Is(err, kit.ErrReauthRequired) {
		err = errNoPassword
	}
	return Proof{TenantID: p.TenantID, UserID: p.UserID, CredentialVersion: credential.Version, AMR: []string{"pwd"}}, err
}
