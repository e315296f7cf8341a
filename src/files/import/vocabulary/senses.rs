//! What the words for a status or a priority mean.

/// How far a step or an order has come. The later wins where two columns differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Open,
    InProcess,
    Complete,
    Cancelled,
}

/// The most pressing first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    Urgent,
    High,
    #[default]
    Normal,
    Low,
}

impl Urgency {
    /// Each level weighs twice the next. A convention, which the manual states.
    pub fn weight(self) -> f64 {
        match self {
            Self::Urgent => 8.0,
            Self::High => 4.0,
            Self::Normal => 2.0,
            Self::Low => 1.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Status(Status),
    Urgency(Urgency),
}

/// In lower case, without spaces or accents. `--word` calls each sense by its name.
#[rustfmt::skip]
const WORDS: &[(Sense, &str, &str)] = &[
    (Sense::Status(Status::Open), "open",
        "open active new planned firm firmed firmplanned released scheduled notstarted unstarted \
         ready waiting pending queued inqueue todo created confirmed draft submitted approved \
         proposed outstanding late overdue waitingforcomponents waitingforanotherwo rel crtd \
         unreleased notreleased materialtransferred \
         offen geplant festgeplant freigegeben frei eroffnet erof angelegt neu bereit wartend \
         nichtbegonnen \
         ouvert ouverte afaire planifie planifiee lance lancee pret prete enattente \
         noncommence noncommencee brouillon confirme \
         abierto abierta pendiente planificado planificada lanzado lanzada liberado liberada \
         enespera sininiciar noiniciado noiniciada borrador \
         aperto aperta dafare dainiziare pianificato pianificata rilasciato rilasciata inattesa \
         bozza \
         aberto aberta emaberto pendente planejado planejada afazer aguardando naoiniciado \
         naoiniciada \
         gepland vrijgegeven nieuw tedoen wachtend nietgestart concept"),
    (Sense::Status(Status::InProcess), "in-process",
        "inprocess inprogress progress workinprogress wip started running inwork ongoing \
         underway partial partiallycomplete partiallyconfirmed pcnf inproduction \
         inarbeit inbearbeitung begonnen gestartet lauft laufend teilruckgemeldet truc \
         encours commence commencee demarre demarree \
         encurso enproceso enprogreso enproduccion iniciado iniciada \
         incorso inlavorazione iniziato iniziata avviato avviata \
         emandamento emcurso emprocesso emproducao emexecucao \
         bezig gestart inbewerking inbehandeling inuitvoering onderhanden"),
    (Sense::Status(Status::Complete), "complete",
        "complete completed done finished closed ended shipped delivered toclose cnf teco clsd dlv \
         fertig erledigt abgeschlossen beendet ruckgemeldet ruck tabg abgs \
         termine terminee fait faite fini finie solde soldee cloture cloturee clos \
         terminado terminada finalizado finalizada completado completada cerrado cerrada hecho \
         completato completata terminato terminata finito finita chiuso chiusa evaso evasa \
         concluido concluida encerrado encerrada fechado fechada \
         gereed gereedgemeld klaar voltooid afgerond afgesloten afgemeld"),
    (Sense::Status(Status::Cancelled), "cancelled",
        "cancelled canceled cancel void voided deleted scrapped rejected obsolete skipped dlfl dlt \
         storniert geloscht abgebrochen annule annulee supprime cancelado cancelada anulado anulada \
         annullato annullata cancellato cancellata geannuleerd vervallen"),
    (Sense::Urgency(Urgency::Urgent), "urgent",
        "urgent rush critical hot expedite expedited emergency asap highest veryhigh top \
         dringend eilig eilauftrag sehrhoch kritisch urgente critique treshaute critico critica \
         muyalta urgentissimo altissima muitoalta spoed zeerhoog"),
    (Sense::Urgency(Urgency::High), "high", 
        "high important hoch wichtig haute haut elevee alta alto importante hoog"),
    (Sense::Urgency(Urgency::Normal), "normal",
        "normal medium med standard std regular routine noturgent mittel normale moyenne moyen media \
         medio normaal gemiddeld"),
    (Sense::Urgency(Urgency::Low), "low", 
        "low lowest verylow stock filler niedrig gering basse bas faible baja bajo bassa basso \
         baixa baixo laag"),
];

/// A column with no other letters than these gives statuses by them.
pub const STATUS_LETTERS: &[(&str, Status)] =
    &[("o", Status::Open), ("s", Status::InProcess), ("c", Status::Complete)];

impl Sense {
    pub(in crate::files::import) fn status(self) -> Option<Status> {
        match self {
            Self::Status(status) => Some(status),
            Self::Urgency(_) => None,
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        WORDS.iter().map(|&(sense, ..)| sense)
    }

    pub fn name(self) -> &'static str {
        WORDS.iter().find(|(sense, ..)| *sense == self).map_or("", |&(_, name, _)| name)
    }

    /// What it does to the plan.
    pub fn about(self) -> String {
        match self {
            Self::Status(Status::Open) => "still to do".into(),
            Self::Status(Status::InProcess) => "on its machine now".into(),
            Self::Status(Status::Complete) => "done".into(),
            Self::Status(Status::Cancelled) => "not to be planned".into(),
            Self::Urgency(urgency) => format!("weight {}", urgency.weight()),
        }
    }

    /// `key` is a cell's words run together.
    pub(in crate::files::import) fn of(key: &str) -> Option<Self> {
        let has_it = |words: &str| words.split_whitespace().any(|word| word == key);
        WORDS.iter().find(|(.., words)| has_it(words)).map(|&(sense, ..)| sense)
    }
}
