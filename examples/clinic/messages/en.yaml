clinic.record.title: Patient record
clinic.record.none: You are not a patient of this clinic.
clinic.record.name: Full name
clinic.record.save: Save name
clinic.record.saved: Your name has been saved.
clinic.record.your_id: Your patient ID is {{.ID}}.
clinic.welcome.title: What is your name?

clinic.sign_in.title: Sign in with your patient ID
clinic.sign_in.patient_id: Patient ID

clinic.error.name: Enter a name of at most 255 characters.
