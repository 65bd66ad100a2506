import { readFileSync } from 'node:fs';
import {
  Column,
  type DataSource,
  Entity,
  JoinColumn,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';
import { databaseKind } from '../data/database.js';

/** The SQLite script writes `TrackId`, and the PostgreSQL one `track_id`. */
export function named(name: string): string {
  return databaseKind === 'postgres' ? name.replace(/(?<=[a-z])[A-Z]/g, '_$&').toLowerCase() : name;
}

const column = (name: string) => ({ name: named(name) });
const money = { type: 'decimal', precision: 10, scale: 2 } as const;

const instant = { type: databaseKind === 'postgres' ? 'timestamp' : 'datetime' } as const;

/** The PostgreSQL script generates no keys. */
const Key = (name: string) =>
  databaseKind === 'postgres' ? PrimaryColumn(column(name)) : PrimaryGeneratedColumn(column(name));
const Text = (name: string, length: number, nullable = true) =>
  Column('varchar', { ...column(name), length, nullable });

@Entity(named('Artist'))
export class Artist {
  @Key('ArtistId') artistId: number;
  @Text('Name', 120) name: string | null;
  @OneToMany(() => Album, (album) => album.artist) albums: Album[];
}

@Entity(named('Genre'))
export class Genre {
  @Key('GenreId') genreId: number;
  @Text('Name', 120) name: string | null;
}

@Entity(named('MediaType'))
export class MediaType {
  @Key('MediaTypeId') mediaTypeId: number;
  @Text('Name', 120) name: string | null;
  @OneToMany(() => Track, (track) => track.mediaType) tracks: Track[];
}

@Entity(named('Album'))
export class Album {
  @Key('AlbumId') albumId: number;
  @Text('Title', 160, false) title: string;
  @ManyToOne(() => Artist, (artist) => artist.albums, { nullable: false })
  @JoinColumn(column('ArtistId'))
  artist: Artist;
  @OneToMany(() => Track, (track) => track.album) tracks: Track[];
}

@Entity(named('Track'))
export class Track {
  @Key('TrackId') trackId: number;
  @Text('Name', 200, false) name: string;
  @Text('Composer', 220) composer: string | null;
  @Column(column('Milliseconds')) milliseconds: number;
  @Column('int', { ...column('Bytes'), nullable: true }) bytes: number | null;
  @Column({ ...column('UnitPrice'), ...money }) unitPrice: number;
  @ManyToOne(() => Album, (album) => album.tracks)
  @JoinColumn(column('AlbumId'))
  album: Relation<Album>;
  @ManyToOne(() => Genre) @JoinColumn(column('GenreId')) genre: Genre;
  @ManyToOne(() => MediaType, (type) => type.tracks, { nullable: false })
  @JoinColumn(column('MediaTypeId'))
  mediaType: MediaType;
  @ManyToMany(() => Playlist, (playlist) => playlist.tracks) playlists: Playlist[];
}

@Entity(named('Playlist'))
export class Playlist {
  @Key('PlaylistId') playlistId: number;
  @Text('Name', 120) name: string | null;
  @ManyToMany(() => Track, (track) => track.playlists)
  @JoinTable({
    ...column('PlaylistTrack'),
    joinColumn: column('PlaylistId'),
    inverseJoinColumn: column('TrackId'),
  })
  tracks: Track[];
}

@Entity(named('PlaylistTrack'))
export class PlaylistTrack {
  @PrimaryColumn(column('PlaylistId')) playlistId: number;
  @PrimaryColumn(column('TrackId')) trackId: number;
  @ManyToOne(() => Playlist) @JoinColumn(column('PlaylistId')) playlist: Playlist;
  @ManyToOne(() => Track) @JoinColumn(column('TrackId')) track: Track;
}

@Entity(named('Employee'))
export class Employee {
  @Key('EmployeeId') employeeId: number;
  @Text('LastName', 20, false) lastName: string;
  @Text('FirstName', 20, false) firstName: string;
  @Text('Title', 30) title: string | null;
  @Column({ ...column('BirthDate'), ...instant, nullable: true }) birthDate: Date | null;
  @Column({ ...column('HireDate'), ...instant, nullable: true }) hireDate: Date | null;
  @Text('Address', 70) address: string | null;
  @Text('City', 40) city: string | null;
  @Text('State', 40) state: string | null;
  @Text('Country', 40) country: string | null;
  @Text('PostalCode', 10) postalCode: string | null;
  @Text('Phone', 24) phone: string | null;
  @Text('Fax', 24) fax: string | null;
  @Text('Email', 60) email: string | null;
  @ManyToOne(() => Employee) @JoinColumn(column('ReportsTo')) manager: Employee | null;
}

@Entity(named('Customer'))
export class Customer {
  @Key('CustomerId') customerId: number;
  @Text('FirstName', 40, false) firstName: string;
  @Text('LastName', 20, false) lastName: string;
  @Text('Company', 80) company: string | null;
  @Text('Address', 70) address: string | null;
  @Text('City', 40) city: string | null;
  @Text('State', 40) state: string | null;
  @Text('Country', 40) country: string | null;
  @Text('PostalCode', 10) postalCode: string | null;
  @Text('Phone', 24) phone: string | null;
  @Text('Fax', 24) fax: string | null;
  @Text('Email', 60, false) email: string;
  @ManyToOne(() => Employee) @JoinColumn(column('SupportRepId')) supportRep: Employee | null;
  @OneToMany(() => Invoice, (invoice) => invoice.customer) invoices: Invoice[];
}

@Entity(named('Invoice'))
export class Invoice {
  @Key('InvoiceId') invoiceId: number;
  @ManyToOne(() => Customer, (customer) => customer.invoices, { nullable: false })
  @JoinColumn(column('CustomerId'))
  customer: Customer;
  @Column({ ...column('InvoiceDate'), ...instant }) invoiceDate: Date;
  @Text('BillingAddress', 70) billingAddress: string | null;
  @Text('BillingCity', 40) billingCity: string | null;
  @Text('BillingState', 40) billingState: string | null;
  @Text('BillingCountry', 40) billingCountry: string | null;
  @Text('BillingPostalCode', 10) billingPostalCode: string | null;
  @Column({ ...column('Total'), ...money }) total: number;
  @OneToMany(() => InvoiceLine, (line) => line.invoice) lines: InvoiceLine[];
}

@Entity(named('InvoiceLine'))
export class InvoiceLine {
  @Key('InvoiceLineId') invoiceLineId: number;
  @Column({ ...column('UnitPrice'), ...money }) unitPrice: number;
  @Column(column('Quantity')) quantity: number;
  @ManyToOne(() => Invoice, (invoice) => invoice.lines, { nullable: false })
  @JoinColumn(column('InvoiceId'))
  invoice: Relation<Invoice>;
  @ManyToOne(() => Track, { nullable: false }) @JoinColumn(column('TrackId')) track: Track;
}

/** A row refers only to those that come before it. */
export const entities = [
  Artist,
  Genre,
  MediaType,
  Album,
  Track,
  Playlist,
  PlaylistTrack,
  Employee,
  Customer,
  Invoice,
  InvoiceLine,
];

export async function loadChinook(dataSource: DataSource) {
  if (databaseKind === 'mysql') throw new Error('Chinook runs on SQLite and PostgreSQL only.');
  const script = (name: string) =>
    readFileSync(new URL(`../../../shared/data/chinook/${name}`, import.meta.url), 'utf8');
  if (databaseKind === 'postgres') {
    // What comes before makes a database of its own, and connects to it.
    await dataSource.query(script('Chinook_PostgreSql.sql').split('\\c chinook;')[1]);
  } else {
    (dataSource.driver as any).databaseConnection.exec(
      script('Chinook_Sqlite_AutoIncrementPKs.sql'),
    );
  }
}
