package user

// PasswordRule returns the minimum length of a new password, and whether it needs a letter of each case, a
// digit and a symbol. Use it to show the rules before a user chooses one.
func (m *UserManager) PasswordRule() (minLength int, classes bool) {
	return m.settings.MinPasswordLength, m.settings.RequirePasswordClasses
}
